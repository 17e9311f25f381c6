package dev.tactus;

/** Learns of changes in what a node believes of its peers: in order, and off the I/O thread. */
@FunctionalInterface
public interface PeerListener {
  /** The kinds of change. Later releases may add to them. */
  enum Event {
    /** The peer was heard, for the first time or after being suspected. */
    UP,
    /** The peer said goodbye, or has been silent for too long. Its messages still wait for it. */
    SUSPECTED,
    /** Another process answers to the peer's name. */
    RESTARTED,
    /** The peer was removed, or was unlisted and made way for another. */
    FORGOTTEN
  }

  /** Reports one change. What it throws is logged. */
  void changed(String peer, Event event);
}
