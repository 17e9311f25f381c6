package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/** Spreads datagrams over time: a token bucket that starts full. */
final class Pacer {
  /** It wakes this much late, so that one wake-up serves several datagrams. */
  private static final long SLACK_NS = Time.MILLISECOND / 2;

  private double bytesPerNs = 1;
  private double burstBytes = Double.MAX_VALUE;
  private double allowed = Double.MAX_VALUE;
  private long refilledNs;

  /** A bucket that grows or shrinks stays as full as it was. */
  void set(long nowNs, double newBytesPerNs, double newBurstBytes) {
    refill(nowNs);
    if (allowed > 0) {
      allowed = allowed / burstBytes * newBurstBytes;
    }
    bytesPerNs = newBytesPerNs;
    burstBytes = newBurstBytes;
  }

  double rate() {
    return bytesPerNs;
  }

  boolean allows(long nowNs) {
    refill(nowNs);
    return allowed > 0;
  }

  boolean isHalfFull(long nowNs) {
    refill(nowNs);
    return allowed >= burstBytes / 2;
  }

  void spend(int bytes) {
    allowed -= bytes;
  }

  /** Lets nothing leave until so many bytes could have. */
  void pause(int bytes) {
    allowed = Math.min(allowed, -bytes);
  }

  long resumeNs() {
    return allowed > 0 ? refilledNs : refilledNs + (long) (-allowed / bytesPerNs) + SLACK_NS;
  }

  private void refill(long nowNs) {
    allowed = Math.min(burstBytes, allowed + (nowNs - refilledNs) * bytesPerNs);
    refilledNs = nowNs;
  }
}
