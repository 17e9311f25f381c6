package dev.tactus.sim.check;

/** The id under which a message was delivered. */
public record DeliveryId(String sender, long epoch, String channel, long sequence) {}
