package dev.tactus.protocol;

import dev.tactus.protocol.api.Time;

/**
 * When a session has lasted long enough. A machine that is restored from a snapshot would otherwise
 * use its old keys, and nonces that it has used before, for ever.
 */
final class SessionLifetime {
  private static final long HOUR_NS = 3600 * Time.SECOND;

  /** A shorter outage keeps the session, and with it the messages that are half received. */
  private static final long LONG_SILENCE_NS = 120 * Time.SECOND;

  private static final long RENEW_WHEN_IDLE_NS = 12 * HOUR_NS;
  private static final long MAX_AGE_NS = 24 * HOUR_NS;

  private final long begunNs;

  /** Sessions that began together end up to an hour apart, by their random ids. */
  SessionLifetime(long nowNs, long sessionId) {
    begunNs = nowNs - Math.floorMod(sessionId, HOUR_NS);
  }

  /**
   * Returns when the session ends, unless the peer is heard again.
   *
   * @param stallTimeoutNs the longest silence that a live peer may keep
   * @param idle whether no message is under way in either direction
   */
  long endNs(long heardNs, long stallTimeoutNs, boolean idle) {
    return Math.min(
        heardNs + Math.max(LONG_SILENCE_NS, stallTimeoutNs),
        begunNs + (idle ? RENEW_WHEN_IDLE_NS : MAX_AGE_NS));
  }
}
