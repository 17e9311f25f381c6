package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;

/** Keeps a recurring complaint from flooding the log. */
public final class LogRateLimiter {
  private static final long QUIET_NS = 10 * Time.SECOND;

  private long lastNs = Time.LONG_AGO;

  /** Returns true at most once in ten seconds. */
  public synchronized boolean allows() {
    long nowNs = NanoClock.nowNs();
    if (nowNs - lastNs < QUIET_NS) {
      return false;
    }
    lastNs = nowNs;
    return true;
  }
}
