package dev.tactus.sidecar.core;

/** Where a client sends a message. */
public record Destination(String peer, String channel) {}
