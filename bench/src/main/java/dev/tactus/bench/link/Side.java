package dev.tactus.bench.link;

/** One end of a network. */
public enum Side {
  SENDER,
  RECEIVER
}
