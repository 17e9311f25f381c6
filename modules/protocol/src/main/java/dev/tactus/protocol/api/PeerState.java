package dev.tactus.protocol.api;

/** What a node believes of a peer. */
public enum PeerState {
  /** It has never been heard. */
  CONNECTING,
  UP,
  /** It said goodbye, or has been silent for too long. */
  SUSPECTED
}
