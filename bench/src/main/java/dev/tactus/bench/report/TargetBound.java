package dev.tactus.bench.report;

/** Which side of its number a target must be on. */
public enum TargetBound {
  AT_LEAST("at least"),
  AT_MOST("at most"),
  BELOW("below");

  private final String words;

  TargetBound(String words) {
    this.words = words;
  }

  boolean holds(double value, double limit) {
    return switch (this) {
      case AT_LEAST -> value >= limit;
      case AT_MOST -> value <= limit;
      case BELOW -> value < limit;
    };
  }

  String text(double limit) {
    return words + " " + ResultFormat.text(limit);
  }
}
