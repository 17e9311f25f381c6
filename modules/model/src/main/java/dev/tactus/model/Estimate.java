package dev.tactus.model;

/**
 * A simulated mean with its 95% confidence interval, by the normal approximation.
 *
 * @param mean the mean, which is infinite if a run never ended
 * @param margin half the width of the interval; 0 for an infinite mean
 */
public record Estimate(double mean, double margin) {
  /** Returns the low end of the interval, which is never negative. */
  public double low() {
    return Math.max(0, mean - margin);
  }

  /** Returns the high end of the interval. */
  public double high() {
    return mean + margin;
  }
}
