package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * Whether bursts of loss pass with time, as a fade does, or only with further datagrams. Only the
 * first kind can be outlasted by spacing copies. It counts what follows a loss, by the pause
 * between.
 */
public final class BurstEstimator {
  /** Class i holds pauses of under 2^i ms. */
  private static final int CLASSES = 9;

  private static final double MEMORY = 1000;

  /** The log-likelihood by which a fade must fit better than a burst without one. */
  private static final double EVIDENCE_THRESHOLD = 5;

  private static final float[] NO_COUNTS = {};

  // These stay empty until the first loss.
  private float[] followers = NO_COUNTS;
  private float[] lostToo = NO_COUNTS;
  private float[] pausesMs = NO_COUNTS;
  private double total;
  private long lossSentNs = Time.NEVER;

  /**
   * The chance that a datagram is lost, given that the one before it was.
   *
   * @param excess how far above the rate of loss that chance is, with no pause between
   * @param fadeMs the pause over which the excess falls to 1/e, or infinity
   */
  public record Bursts(double excess, double fadeMs) {
    public double excessAfter(double pauseMs) {
      return excess * Math.exp(-pauseMs / fadeMs);
    }
  }

  void observe(long sentNs, boolean lost) {
    if (lossSentNs != Time.NEVER) {
      if (total == 0) {
        followers = new float[CLASSES];
        lostToo = new float[CLASSES];
        pausesMs = new float[CLASSES];
      }
      double pauseMs = Math.min(Time.toMs(sentNs - lossSentNs), 1 << CLASSES);
      int kind = Math.min(CLASSES - 1, Integer.SIZE - Integer.numberOfLeadingZeros((int) pauseMs));
      followers[kind]++;
      lostToo[kind] += lost ? 1 : 0;
      pausesMs[kind] += (float) pauseMs;
      if (++total > 2 * MEMORY) {
        halve();
      }
    }
    lossSentNs = lost ? sentNs : Time.NEVER;
  }

  /** Returns the fade that fits the counts clearly best, or else the link's plain bursts. */
  public Bursts fit(LossEstimator loss) {
    double rate = loss.rate();
    Bursts best = new Bursts(loss.rateAfterLoss() - rate, Double.POSITIVE_INFINITY);
    if (total < 2 * EVIDENCE_THRESHOLD) {
      return best;
    }
    double toBeat = likelihood(fit(rate, Double.POSITIVE_INFINITY), rate) + EVIDENCE_THRESHOLD;
    for (int fadeMs = 1 << (CLASSES - 1); fadeMs >= 1; fadeMs /= 2) {
      Bursts candidate = fit(rate, fadeMs);
      double likelihood = likelihood(candidate, rate);
      if (likelihood > toBeat) {
        best = candidate;
        toBeat = likelihood + 0.5;
      }
    }
    return best;
  }

  private Bursts fit(double rate, double fadeMs) {
    double surplus = 0;
    double exposure = 0;
    for (int i = 0; i < CLASSES; i++) {
      double left = Math.exp(-meanPauseMs(i) / fadeMs);
      surplus += (lostToo[i] - rate * followers[i]) * left;
      exposure += followers[i] * left * left;
    }
    return new Bursts(Math.max(0, Math.min(0.99 - rate, surplus / (exposure + 1))), fadeMs);
  }

  private double likelihood(Bursts bursts, double rate) {
    double sum = 0;
    for (int i = 0; i < CLASSES; i++) {
      double chance = rate + bursts.excessAfter(meanPauseMs(i));
      sum += lostToo[i] * Math.log(chance) + (followers[i] - lostToo[i]) * Math.log1p(-chance);
    }
    return sum;
  }

  private double meanPauseMs(int kind) {
    return followers[kind] == 0 ? 0 : pausesMs[kind] / followers[kind];
  }

  private void halve() {
    total /= 2;
    for (int i = 0; i < CLASSES; i++) {
      followers[i] /= 2;
      lostToo[i] /= 2;
      pausesMs[i] /= 2;
    }
  }
}
