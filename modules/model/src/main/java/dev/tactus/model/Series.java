package dev.tactus.model;

/**
 * Geometric series, each given the logarithm of its ratio. A ratio of 1 − 1e-12 keeps four digits
 * of its distance from 1, and its logarithm keeps them all.
 */
final class Series {
  private Series() {}

  static double power(double logRatio, double exponent) {
    return exponent == 0 ? 1 : Math.exp(logRatio * exponent);
  }

  /** Returns 1 − ratio^exponent. */
  static double complement(double logRatio, double exponent) {
    return exponent == 0 ? 0 : -Math.expm1(logRatio * exponent);
  }

  /** Returns the sum of the first {@code terms} powers, from the zeroth. */
  static double first(double logRatio, double terms) {
    return logRatio == 0 ? terms : complement(logRatio, terms) / complement(logRatio, 1);
  }

  /** Returns the sum of all powers, from the zeroth. */
  static double all(double logRatio) {
    return logRatio >= 0 ? Double.POSITIVE_INFINITY : 1 / complement(logRatio, 1);
  }

  /** Multiplies with the paper's convention that 0 · ∞ is 0. */
  static double times(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
  }
}
