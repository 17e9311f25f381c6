package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/** Spreads datagrams over time, in bursts of about a millisecond. */
final class Pacer {
  private static final long BURST_NS = Time.MILLISECOND;
  private static final int SMALLEST_BURST_BYTES = 10 * DatagramSize.BASE;

  private double bytesPerNs = 1;
  private double allowed = SMALLEST_BURST_BYTES;
  private long refilledNs;

  void setRate(long nowNs, double newBytesPerNs) {
    refill(nowNs);
    bytesPerNs = newBytesPerNs;
  }

  boolean allows(long nowNs) {
    refill(nowNs);
    return allowed > 0;
  }

  void spend(int bytes) {
    allowed -= bytes;
  }

  /** When half a burst may leave, so that one wake-up serves several datagrams. */
  long resumeNs() {
    return refilledNs + (long) (Math.max(0, -allowed) / bytesPerNs) + BURST_NS / 2;
  }

  private void refill(long nowNs) {
    double most = Math.max(SMALLEST_BURST_BYTES, 2 * bytesPerNs * BURST_NS);
    allowed = Math.min(most, allowed + (nowNs - refilledNs) * bytesPerNs);
    refilledNs = nowNs;
  }
}
