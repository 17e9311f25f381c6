package dev.tactus.model;

/**
 * Geometric series, each given the logarithm of its ratio. A ratio of 1 − 1e-12 keeps four digits
 * of its distance from 1, and its logarithm keeps them all.
 */
final class GeometricSeries {
  /** Below this, two terms of Taylor's series lose fewer digits than the closed form. */
  private static final double NEARLY_FLAT = 1e-5;

  private GeometricSeries() {}

  static double power(double logRatio, double exponent) {
    return exponent == 0 ? 1 : Math.exp(logRatio * exponent);
  }

  /** Returns 1 − ratio^exponent. */
  static double complement(double logRatio, double exponent) {
    return exponent == 0 ? 0 : -Math.expm1(logRatio * exponent);
  }

  /** Returns the sum of the first {@code terms} powers, from the zeroth. */
  static double partialSum(double logRatio, double terms) {
    return logRatio == 0 ? terms : complement(logRatio, terms) / complement(logRatio, 1);
  }

  /** Returns 1 + 2·ratio + 3·ratio² + …, to so many terms. */
  static double weightedSum(double logRatio, double terms) {
    if (terms == 0) {
      return 0;
    }
    if (Math.abs(logRatio * terms) < NEARLY_FLAT) {
      return terms * (terms + 1) / 2 * (1 + logRatio * 2 * (terms - 1) / 3);
    }
    return (partialSum(logRatio, terms) - terms * power(logRatio, terms)) / complement(logRatio, 1);
  }

  /** Returns the sum of all powers, from the zeroth. */
  static double infiniteSum(double logRatio) {
    return logRatio >= 0 ? Double.POSITIVE_INFINITY : 1 / complement(logRatio, 1);
  }

  /** Multiplies with the paper's convention that 0 · ∞ is 0. */
  static double times(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
  }
}
