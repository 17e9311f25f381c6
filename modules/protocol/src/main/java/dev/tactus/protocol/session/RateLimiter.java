package dev.tactus.protocol.session;

import dev.tactus.protocol.api.Time;

/** A token bucket: it permits so many events a second, and a second's worth at once. */
public final class RateLimiter {
  private final long intervalNs;
  private long spentUntilNs = Time.LONG_AGO;

  public RateLimiter(int perSecond) {
    intervalNs = Time.SECOND / perSecond;
  }

  public boolean tryAcquire(long nowNs) {
    long from = Math.max(spentUntilNs, nowNs - Time.SECOND);
    if (from + intervalNs > nowNs) {
      return false;
    }
    spentUntilNs = from + intervalNs;
    return true;
  }
}
