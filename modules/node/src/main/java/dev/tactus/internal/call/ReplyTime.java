package dev.tactus.internal.call;

import dev.tactus.protocol.api.Time;

/** How long one replica takes to reply on one channel. Its times include the round trip. */
final class ReplyTime {
  /** What was learned fades over about this long, so a replica that was slow is tried again. */
  private static final double MEMORY_NS = 10.0 * Time.SECOND;

  private static final double MEAN_GAIN = 1.0 / 8;
  private static final double VARIATION_GAIN = 1.0 / 16;

  private double meanNs;
  private double variationNs;
  private long learnedNs = Time.LONG_AGO;

  /** What a request that was given up would have taken. Any reply clears it. */
  private double unansweredNs;

  private int open;
  private long silentSinceNs;

  void onAsked(long nowNs) {
    if (open++ == 0) {
      silentSinceNs = nowNs;
    }
  }

  void onReplied(long nowNs, long tookNs) {
    open--;
    if (meanNs == 0) {
      meanNs = (double) tookNs;
      variationNs = meanNs / 2;
    }
    variationNs += VARIATION_GAIN * (Math.abs((double) tookNs - meanNs) - variationNs);
    meanNs += MEAN_GAIN * ((double) tookNs - meanNs);
    unansweredNs = 0;
    learnedNs = nowNs;
    silentSinceNs = nowNs;
  }

  /** A request that was later than usual is expected to have needed as long again. */
  void onAbandoned(long nowNs, long waitedNs) {
    open--;
    if ((double) waitedNs > meanNs) {
      unansweredNs = Math.max(unansweredNs, 2.0 * (double) waitedNs);
      learnedNs = nowNs;
    }
  }

  /** Returns how long a new request is expected to take. A silence lasts as long again. */
  double expectedNs(long nowNs, long roundTripNs) {
    double trust = Math.exp((double) (learnedNs - nowNs) / MEMORY_NS);
    double learned = trust * Math.max(meanNs, unansweredNs) + (1 - trust) * (double) roundTripNs;
    return Math.max(learned, open == 0 ? 0 : (double) (nowNs - silentSinceNs));
  }

  /** Returns after how long a reply is overdue, as RFC 6298 does for an ack. */
  double overdueNs(long roundTripNs) {
    return meanNs == 0
        ? 3.0 * (double) roundTripNs
        : meanNs + Math.max(4 * variationNs, (double) Time.MILLISECOND);
  }
}
