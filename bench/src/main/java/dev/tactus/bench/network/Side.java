package dev.tactus.bench.network;

/** One end of a network. */
public enum Side {
  SENDER,
  RECEIVER
}
