package dev.tactus.model;

/** Range checks whose messages name the quantity and its value. */
final class Require {
  private Require() {}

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

  static void periods(long shortest, long longest) {
    if (shortest < 1 || longest < shortest) {
      throw new IllegalArgumentException(
          "periods must satisfy 1 <= shortest <= longest, but are " + shortest + " and " + longest);
    }
  }
}
