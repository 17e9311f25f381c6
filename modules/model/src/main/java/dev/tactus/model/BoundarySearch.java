package dev.tactus.model;

import java.util.function.DoublePredicate;

/**
 * Finds where a condition stops holding on each side of a value between 0 and a top. It moves in
 * ratios: of the value, or of the odds for a chance, so that 1e-12 and 1 − 1e-12 are both in reach.
 */
final class BoundarySearch {
  private static final double FIRST_STEP = 0.01;
  private static final double STEP_GROWTH = 1.1;
  private static final double REACH = Math.log(1e15);
  private static final int BISECTIONS = 36;

  private final DoublePredicate holds;
  private final double start;
  private final double max;

  BoundarySearch(DoublePredicate holds, double start, double max) {
    this.holds = holds;
    this.start = start;
    this.max = max;
  }

  double lowest() {
    return boundary(-1, 0);
  }

  double highest() {
    return boundary(1, max);
  }

  private double boundary(int direction, double end) {
    if (start == end) {
      return end;
    }
    double exact = toScale(start);
    double origin = Double.isFinite(exact) ? exact : -direction * REACH;
    if (!Double.isFinite(exact) && !holds.test(fromScale(origin))) {
      return start;
    }
    double good = 0;
    double farthest = Math.abs(origin) + REACH;
    for (double step = FIRST_STEP; good < farthest; step *= STEP_GROWTH) {
      double next = Math.min(step, good + 1);
      if (!holds.test(fromScale(origin + direction * next))) {
        return bisect(origin + direction * good, origin + direction * next);
      }
      good = next;
    }
    return Double.isInfinite(end) || holds.test(end) ? end : fromScale(origin + direction * good);
  }

  private double bisect(double from, double to) {
    double good = from;
    double bad = to;
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (good + bad) / 2;
      if (holds.test(fromScale(middle))) {
        good = middle;
      } else {
        bad = middle;
      }
    }
    return good == toScale(start) ? start : fromScale(good);
  }

  private double toScale(double value) {
    return max == 1 ? Math.log(value) - Math.log1p(-value) : Math.log(value);
  }

  private double fromScale(double position) {
    return max == 1
        ? 1 / (1 + Math.exp(-position))
        : Math.min(Math.exp(position), Math.min(max, Double.MAX_VALUE));
  }
}
