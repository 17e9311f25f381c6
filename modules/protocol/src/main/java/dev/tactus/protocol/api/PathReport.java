package dev.tactus.protocol.api;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * The ledger of one path toward a peer. Counts are since the start, and outlive sessions.
 *
 * @param name the links at its ends, such as {@code wifi} or {@code wifi/tcp}
 * @param address where its datagrams go, while it is open
 * @param bytesSent UDP payload, as the other counts of bytes
 * @param cost what its datagrams of both directions have cost, at its prices
 */
public record PathReport(
    String name,
    State state,
    @Nullable InetSocketAddress address,
    double oneWayDelayMs,
    double lossOut,
    long capacityBytesPerSecond,
    long datagramsSent,
    long bytesSent,
    long datagramsReceived,
    long bytesReceived,
    double cost) {

  /** What a path is doing, the best first. */
  public enum State {
    /** New messages take it. */
    ACTIVE,
    /** It works, and another costs less. */
    STANDBY,
    /** Its acks are overdue, or it has not answered yet. */
    SILENT,
    /** It has no session, its link is down, or it is TCP while UDP works. */
    CLOSED
  }
}
