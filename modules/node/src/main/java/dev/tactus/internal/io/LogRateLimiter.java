package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;

/** Keeps a recurring warning from flooding the log. Any thread may call it, under its monitor. */
public final class LogRateLimiter {
  private static final long INTERVAL_NS = 10 * Time.SECOND;

  private long lastNs = Time.LONG_AGO;

  /** Returns true at most once in ten seconds. */
  public synchronized boolean allows() {
    long nowNs = NanoClock.nowNs();
    if (nowNs - lastNs < INTERVAL_NS) {
      return false;
    }
    lastNs = nowNs;
    return true;
  }
}
