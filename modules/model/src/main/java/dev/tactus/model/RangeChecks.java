package dev.tactus.model;

/** Range checks whose messages name the quantity and its value. */
final class RangeChecks {
  private RangeChecks() {}

  static void probability(String name, double value) {
    if (!(value >= 0 && value <= 1)) {
      throw new IllegalArgumentException(name + " must be between 0 and 1, but is " + value);
    }
  }

  static void notNegative(String name, double value) {
    if (!Double.isFinite(value) || value < 0) {
      throw new IllegalArgumentException(name + " must be finite and 0 or more, but is " + value);
    }
  }

  static void positive(String name, double value) {
    if (!Double.isFinite(value) || value <= 0) {
      throw new IllegalArgumentException(name + " must be finite and above 0, but is " + value);
    }
  }

  static void atMost(String name, double value, double limit) {
    if (value > limit) {
      throw new IllegalArgumentException(name + " must be at most " + limit + ", but is " + value);
    }
  }

  static void base(double base) {
    if (!Double.isFinite(base) || base <= 1) {
      throw new IllegalArgumentException("the base (N) must be finite and above 1, but is " + base);
    }
  }

  static void period(long period) {
    if (period < 1 || period > Invocation.MAX_PERIOD) {
      throw new IllegalArgumentException(
          "the period (delta) must be from 1 to %d rounds, but is %d"
              .formatted(Invocation.MAX_PERIOD, period));
    }
  }

  static void periods(long shortest, long longest) {
    if (shortest < 1 || longest < shortest) {
      throw new IllegalArgumentException(
          "periods must satisfy 1 <= shortest <= longest, but are " + shortest + " and " + longest);
    }
  }
}
