package dev.tactus.store;

import java.time.Duration;

/** The stored messages of one channel with one peer, in one direction. */
public interface Backlog {
  /** Returns whether they wait for the peer or for the application. */
  Direction direction();

  /** Returns the node that they are for, or came from. */
  String peer();

  /** Returns their channel. */
  String channel();

  /** Returns how many there are. */
  long messages();

  /** Returns what they count for: their payloads, plus 128 bytes each. */
  long bytes();

  /** Returns how long ago the oldest was stored. */
  Duration age();
}
