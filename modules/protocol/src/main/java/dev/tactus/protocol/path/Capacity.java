package dev.tactus.protocol.path;

import java.util.Arrays;

/**
 * The highest delivery rate of the last rounds, in bytes per nanosecond. Rounds that the
 * application limited can raise it, but do not age it.
 */
final class Capacity {
  private static final int MEMORY_ROUNDS = 10;

  private final double[] rates = new double[MEMORY_ROUNDS];
  private int newest;
  private double highest;

  double rate() {
    return highest;
  }

  void sample(double rate) {
    rates[newest] = Math.max(rates[newest], rate);
    highest = Math.max(highest, rate);
  }

  void age() {
    newest = (newest + 1) % MEMORY_ROUNDS;
    rates[newest] = 0;
    highest = Arrays.stream(rates).max().orElse(0);
  }

  /** Keeps only the last two rounds. A policer lets the earlier ones through on saved tokens. */
  void forgetOlder() {
    restartAt(Math.max(rates[newest], rates[(newest + MEMORY_ROUNDS - 1) % MEMORY_ROUNDS]));
  }

  void restartAt(double rate) {
    Arrays.fill(rates, 0);
    rates[newest] = rate;
    highest = rate;
  }
}
