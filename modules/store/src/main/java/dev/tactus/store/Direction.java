package dev.tactus.store;

/** The two halves of a store. */
public enum Direction {
  /** What this node has sent, and the peer has not confirmed. */
  OUTBOX,
  /** What this node has received, and the application has not confirmed. */
  INBOX
}
