package dev.tactus.model;

import java.util.function.LongToDoubleFunction;

/**
 * Looks for the cheapest period of a cost that has no closed form: over a grid, at the jumps of
 * ⌈2τ/δ⌉, and then downhill from the best of those.
 */
final class PeriodSearch {
  private static final double GRID_RATIO = 1.5;
  private static final int JUMPS = 16;

  /** Smaller gains are within the error of the cost. */
  private static final double GAIN = 1e-9;

  private final LongToDoubleFunction cost;
  private final double delay;
  private long best = Invocation.MAX_PERIOD;
  private double least;

  PeriodSearch(LongToDoubleFunction cost, double delay) {
    this.cost = cost;
    this.delay = delay;
    this.least = cost.applyAsDouble(best);
  }

  long bestAround(long guess) {
    consider(guess);
    for (long period = 1;
        period < Invocation.MAX_PERIOD;
        period = (long) (period * GRID_RATIO + 1)) {
      consider(period);
    }
    for (int tries = 1; tries <= JUMPS; tries++) {
      consider((long) Math.ceil(2 * delay / tries));
    }
    long step = best < Invocation.MAX_PERIOD ? Math.max(1, best / 4) : 0;
    while (step > 0) {
      if (!considerWithItsJump(best + step) && !considerWithItsJump(best - step)) {
        step /= 2;
      }
    }
    return best;
  }

  private boolean considerWithItsJump(long period) {
    double tries = ExpectedSends.triesPerRoundTrip(delay, (double) Math.max(1, period));
    boolean better = consider(period);
    return consider((long) Math.ceil(2 * delay / tries)) || better;
  }

  private boolean consider(long period) {
    if (period < 1 || period > Invocation.MAX_PERIOD) {
      return false;
    }
    double value = cost.applyAsDouble(period);
    boolean better = value < least * (1 - GAIN);
    if (better) {
      best = period;
      least = value;
    }
    return better;
  }
}
