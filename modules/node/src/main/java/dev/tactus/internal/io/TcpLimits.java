package dev.tactus.internal.io;

import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.Time;

/**
 * What bounds a node's TCP connections.
 *
 * @param strangers the most accepted connections that carry no session yet
 * @param proven the most accepted connections that do
 * @param answerNs how long a stranger has to show a session, and a dialed peer to answer
 * @param idleNs the silence after which any connection is closed
 */
public record TcpLimits(int strangers, long proven, long answerNs, long idleNs) {
  private static final long MIN_IDLE_NS = 60 * Time.SECOND;

  /** A live peer is heard within the detection time, so its connection is never idle. */
  public static TcpLimits of(int maxPeers, long detectWithinNs) {
    long idleNs = Math.max(MIN_IDLE_NS, 2 * Math.min(detectWithinNs, Time.NEVER / 8));
    return new TcpLimits(256, (long) LinkTerms.MAX_COUNT * maxPeers, 10 * Time.SECOND, idleNs);
  }
}
