package dev.tactus.sim.check;

/** The id under which a receiver was offered a message. */
public record Label(String sender, long epoch, String channel, long sequence) {}
