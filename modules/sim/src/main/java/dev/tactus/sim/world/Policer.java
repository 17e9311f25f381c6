package dev.tactus.sim.world;

import dev.tactus.protocol.api.Time;

/** A token bucket with no queue: what exceeds its rate is dropped, and nothing is delayed. */
public final class Policer {
  private final double bytesPerNs;
  private final int burstBytes;
  private double tokens;
  private long filledNs;

  /** Makes a policer whose bucket starts full. */
  public Policer(double bitsPerSecond, int burstBytes) {
    this.bytesPerNs = bitsPerSecond / Byte.SIZE / Time.SECOND;
    this.burstBytes = burstBytes;
    this.tokens = burstBytes;
  }

  boolean admits(long nowNs, int wireBytes) {
    tokens = Math.min(burstBytes, tokens + (nowNs - filledNs) * bytesPerNs);
    filledNs = nowNs;
    if (tokens < wireBytes) {
      return false;
    }
    tokens -= wireBytes;
    return true;
  }
}
