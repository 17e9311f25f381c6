package dev.tactus.protocol.path;

import java.util.Arrays;

/** The chances of a few delays, in milliseconds. It is immutable. */
public final class DelayDistribution {
  /** In rising order. */
  private final double[] delays;

  private final double[] chances;

  /** Takes delays in any order, with weights that need not sum to 1. It keeps both arrays. */
  public DelayDistribution(double[] delays, double[] weights) {
    this.delays = delays;
    chances = weights;
    double total = 0;
    for (int i = 0; i < delays.length; i++) {
      total += weights[i];
      for (int j = i; j > 0 && delays[j] < delays[j - 1]; j--) {
        swap(delays, j);
        swap(weights, j);
      }
    }
    for (int i = 0; i < delays.length; i++) {
      chances[i] /= total;
    }
  }

  public double mean() {
    return meanUpTo(Double.POSITIVE_INFINITY);
  }

  /** The mean, if no delay lasts beyond a limit. */
  public double meanUpTo(double limitMs) {
    double mean = 0;
    for (int i = 0; i < delays.length; i++) {
      mean += chances[i] * Math.min(delays[i], limitMs);
    }
    return mean;
  }

  public double chanceOver(double delayMs) {
    double chance = 0;
    for (int i = delays.length - 1; i >= 0 && delays[i] > delayMs; i--) {
      chance += chances[i];
    }
    return chance;
  }

  /** Returns this distribution, but for a chance of another delay. */
  public DelayDistribution or(double chance, double delayMs) {
    double[] moreDelays = Arrays.copyOf(delays, delays.length + 1);
    double[] weights = new double[moreDelays.length];
    Arrays.setAll(weights, i -> i < chances.length ? (1 - chance) * chances[i] : chance);
    moreDelays[delays.length] = delayMs;
    return new DelayDistribution(moreDelays, weights);
  }

  /** Returns the distribution of the shorter of two independent delays. */
  public DelayDistribution firstOf(DelayDistribution other) {
    double[] merged = new double[delays.length + other.delays.length];
    double[] weights = new double[merged.length];
    double ownLeft = 1;
    double otherLeft = 1;
    for (int own = 0, others = 0; own < delays.length && others < other.delays.length; ) {
      int at = own + others;
      if (delays[own] <= other.delays[others]) {
        merged[at] = delays[own];
        weights[at] = chances[own] * Math.max(0, otherLeft);
        ownLeft -= chances[own++];
      } else {
        merged[at] = other.delays[others];
        weights[at] = other.chances[others] * Math.max(0, ownLeft);
        otherLeft -= other.chances[others++];
      }
    }
    return new DelayDistribution(merged, weights);
  }

  private static void swap(double[] values, int at) {
    double value = values[at];
    values[at] = values[at - 1];
    values[at - 1] = value;
  }
}
