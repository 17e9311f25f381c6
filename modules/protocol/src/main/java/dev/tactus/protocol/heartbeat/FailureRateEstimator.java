package dev.tactus.protocol.heartbeat;

import dev.tactus.protocol.api.Time;

/**
 * β: how often the peer restarts, or its link is out. It is the highest rate that any run of the
 * latest failures shows, so a link that begins to flap is known after a few. While no failure
 * comes, it falls with the time since the last one, back to the prior.
 */
final class FailureRateEstimator {
  /** The prior, and the least that is assumed: one failure a day. */
  static final double PRIOR_PER_MS = 1.0 / 86_400_000;

  private static final int MEMORY = 16;

  /** The highest of several estimates is too high, so each leaves out so many failures. */
  private static final double DISCOUNT = 1.5;

  /** A calm is seldom longer than so many mean gaps. */
  private static final double MAX_CALM_GAPS = 3;

  private static final long[] NONE = {};

  /** When the latest failures began, the newest first. */
  private long[] failuresNs = NONE;

  void onFailure(long beganNs) {
    long[] earlier = failuresNs;
    failuresNs = new long[Math.min(MEMORY, earlier.length + 1)];
    failuresNs[0] = beganNs;
    System.arraycopy(earlier, 0, failuresNs, 1, failuresNs.length - 1);
  }

  double perMs(long nowNs) {
    double rate = 0;
    for (int count = 2; count <= failuresNs.length; count++) {
      rate = Math.max(rate, (count - DISCOUNT) / ageMs(nowNs, count - 1));
    }
    return rate == 0
        ? PRIOR_PER_MS
        : Math.max(PRIOR_PER_MS, Math.min(rate, MAX_CALM_GAPS / ageMs(nowNs, 0)));
  }

  private double ageMs(long nowNs, int index) {
    return Math.max(1, Time.toMs(nowNs - failuresNs[index]));
  }
}
