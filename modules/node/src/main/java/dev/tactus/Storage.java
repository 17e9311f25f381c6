package dev.tactus;

/**
 * Keeps a node's messages through a crash. Get one from {@code Store} in {@code tactus-store};
 * applications cannot implement it.
 */
public interface Storage {}
