package dev.tactus.protocol.path;

/**
 * The chance that a datagram is lost (the paper's γ), and that the one after a lost one is. It has
 * a long memory for precision, and drops it when a short memory clearly disagrees.
 */
public final class LossEstimate {
  /** The prior: one loss in a hundred, with the weight of ten datagrams. */
  private static final double PRIOR_RATE = 0.01;

  private static final double PRIOR_WEIGHT = 10;
  private static final double LONG_MEMORY = 4000;
  private static final double SHORT_MEMORY = 64;
  private static final double CHANGE_DEVIATIONS = 4;

  /** A longer run of losses is an outage, and says nothing of the link that follows it. */
  public static final int LONGEST_BURST = 32;

  private double weight = PRIOR_WEIGHT;
  private double losses = PRIOR_WEIGHT * PRIOR_RATE;
  private double followingLosses;
  private double recentRate = PRIOR_RATE;
  private int run;

  /** Takes each datagram's fate, in the order in which they were sent. */
  public void observe(boolean lost) {
    run = lost ? run + 1 : 0;
    if (run > LONGEST_BURST) {
      return;
    }
    if (weight >= LONG_MEMORY) {
      forget(1 - 1 / LONG_MEMORY);
    }
    weight++;
    losses += lost ? 1 : 0;
    followingLosses += run > 1 ? 1 : 0;
    recentRate += ((lost ? 1 : 0) - recentRate) / SHORT_MEMORY;
    if (!lost && weight > 2 * SHORT_MEMORY && hasChanged()) {
      forget(SHORT_MEMORY / weight);
      losses = recentRate * weight;
      followingLosses = Math.min(followingLosses, losses * recentRate);
    }
  }

  /** Takes back a loss: the datagram was only late. */
  public void pardon() {
    if (losses >= 1) {
      followingLosses *= (losses - 1) / losses;
      losses--;
    }
    recentRate = Math.max(0, recentRate - 1 / SHORT_MEMORY);
  }

  public double rate() {
    return losses / weight;
  }

  /** The standard error of {@link #rate}. */
  public double doubt() {
    return deviationOver(weight);
  }

  /** The chance of loss right after a loss. Without evidence of bursts, it is the rate. */
  public double rateAfterLoss() {
    double priorLosses = 4;
    double measured = (followingLosses + priorLosses * rate()) / (losses + priorLosses);
    return Math.min(0.95, Math.max(rate(), measured));
  }

  private boolean hasChanged() {
    double noise = deviationOver(2 * SHORT_MEMORY);
    return Math.abs(recentRate - rate()) > CHANGE_DEVIATIONS * noise + 1 / SHORT_MEMORY;
  }

  private double deviationOver(double datagrams) {
    double clustering = (1 + rateAfterLoss()) / (1 - rateAfterLoss());
    return Math.sqrt(rate() * (1 - rate()) * clustering / datagrams);
  }

  private void forget(double kept) {
    weight *= kept;
    losses *= kept;
    followingLosses *= kept;
  }
}
