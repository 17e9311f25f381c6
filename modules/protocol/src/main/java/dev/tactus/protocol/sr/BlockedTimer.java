package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.Time;

/**
 * Measures how long something has been stuck. It is sampled now and then, so that it costs the hot
 * path nothing.
 */
public final class BlockedTimer {
  private long position;
  private long sinceNs = Time.NEVER;

  /** Returns since when it has been seen to wait at this position, or never. */
  public long observe(long nowNs, boolean waiting, long presentPosition) {
    if (!waiting) {
      sinceNs = Time.NEVER;
    } else if (sinceNs == Time.NEVER || presentPosition != position) {
      sinceNs = nowNs;
    }
    position = presentPosition;
    return sinceNs;
  }

  public void reset() {
    sinceNs = Time.NEVER;
  }
}
