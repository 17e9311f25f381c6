package dev.tactus.protocol.api;

/** Why a datagram was dropped. */
public enum DropReason {
  /** It is not ours, or is cut short, or fails its checksum or authentication. */
  UNREADABLE,
  OTHER_VERSION,
  /** A handshake under another key, or with a key on one side only. */
  WRONG_KEY,
  /** A handshake meant for a node of another name. */
  WRONG_NAME,
  UNKNOWN_CONNECTION,
  /** A duplicate or a replay. */
  DUPLICATE,
  /** It is authentic, and breaks the protocol or its limits. */
  VIOLATION,
  /** There was no room for another handshake, peer or channel. */
  OVERLOAD,
  /** A handshake under a name that another live node has taken over. */
  NAME_IN_USE,
  /** A handshake with no identity, or with one that is not trusted under its name. */
  UNTRUSTED
}
