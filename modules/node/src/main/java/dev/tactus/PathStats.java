package dev.tactus;

import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * One path's part of a {@link PeerLedger}. It is immutable. Counts are since the start, and bytes
 * are UDP payload. The estimates are 0 or empty until the path is measured, and without a session.
 */
public interface PathStats {
  /** What a path is doing. Later releases may add to these. */
  enum State {
    /** New messages take it. */
    ACTIVE,
    /** It works, and another costs less. */
    STANDBY,
    /** Its acks are overdue, or it has not answered yet. */
    SILENT,
    /** It has no session, its link is down, or it is TCP while UDP works. */
    CLOSED
  }

  /**
   * Returns the names of the links at its ends, ours first, as in {@code wifi+fibre}, or {@code
   * default} if neither has one. {@code #2} follows for a second listed address, and {@code /tcp}
   * for TCP. The peer chooses the names of its own links.
   */
  String name();

  /** Returns what the path is doing. */
  State state();

  /** Returns where its datagrams go, if that is known. */
  Optional<InetSocketAddress> address();

  /** Returns the datagrams sent over it. */
  long datagramsSent();

  /** Returns the bytes sent over it. */
  long bytesSent();

  /** Returns the datagrams received over it. */
  long datagramsReceived();

  /** Returns the bytes received over it. */
  long bytesReceived();

  /** Returns half its round trip. */
  double oneWayDelayMs();

  /** Returns the chance that a datagram toward the peer is lost, from 0 to 1. */
  double lossOut();

  /** Returns its estimated capacity toward the peer, in IP bytes, once it has shown one. */
  OptionalLong capacityBytesPerSecond();

  /** Returns what its datagrams of both directions have cost, at its own prices. */
  double sendingCost();
}
