package dev.tactus.protocol.path;

/**
 * How far acks run ahead of the link's rate when they come in batches: BBR's {@code extra_acked}.
 * The window must hold that much more, or the link idles between two batches.
 */
final class AckAggregation {
  private static final int MEMORY_ROUNDS = 5;

  private long epochStartNs;
  private long epochBytes;
  private long extra;
  private long formerExtra;
  private int rounds;

  long extraBytes() {
    return Math.max(extra, formerExtra);
  }

  /** Takes the bytes that one ack covered, and the link's rate in bytes per nanosecond. */
  void onAck(long nowNs, long bytes, double rate, long window) {
    long expected = (long) (rate * (nowNs - epochStartNs));
    if (epochBytes <= expected || epochBytes > 16 * window) {
      epochStartNs = nowNs;
      epochBytes = 0;
      expected = 0;
    }
    epochBytes += bytes;
    extra = Math.max(extra, Math.min(window, epochBytes - expected));
  }

  void endRound() {
    if (++rounds == MEMORY_ROUNDS) {
      rounds = 0;
      formerExtra = extra;
      extra = 0;
    }
  }
}
