package dev.tactus.protocol.api;

/** A change in what a node believes of a peer. */
public enum PeerEvent {
  UP,
  SUSPECTED,
  /** Another process answers to the name. {@link #UP} follows if the peer was suspected. */
  RESTARTED,
  /** The peer was removed, or was unlisted and made way for another. */
  FORGOTTEN
}
