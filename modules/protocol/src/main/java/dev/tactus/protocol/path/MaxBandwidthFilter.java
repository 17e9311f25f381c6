package dev.tactus.protocol.path;

import java.util.Arrays;

/**
 * BBR's {@code max_bw}: the highest delivery rate of the last rounds, in bytes per nanosecond.
 * Application-limited rounds can raise it, but do not age it.
 *
 * <p>A policer lets a short burst pass at any rate, so once loss has shown a limit, samples count
 * only up to a ceiling. That rises slowly at first, and faster with each round that goes well.
 */
final class MaxBandwidthFilter {
  private static final int MEMORY_ROUNDS = 10;
  private static final double RELAXATION = 0.0001;

  /**
   * Each time that the same limit shows again, the ceiling first rests for this many more rounds.
   */
  private static final int HOLD_ROUNDS = 16;

  private static final int MAX_HOLD = 48;

  private final double[] rates = new double[MEMORY_ROUNDS];
  private double ceiling = Double.POSITIVE_INFINITY;

  private int holdRounds;
  private int clearRounds;
  private int newest;
  private double highest;

  double rate() {
    return Math.min(highest, ceiling);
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

  boolean isLimited() {
    return Double.isFinite(ceiling);
  }

  void limitTo(double rate) {
    holdRounds = isLimited() ? Math.min(MAX_HOLD, holdRounds + HOLD_ROUNDS) : 0;
    restartAt(rate);
    ceiling = rate;
    clearRounds = -holdRounds;
  }

  void relax() {
    if (ceiling > 2 * highest) {
      lift();
    } else {
      int rising = Math.max(0, ++clearRounds);
      ceiling *= 1 + RELAXATION * rising * rising;
    }
  }

  void lift() {
    ceiling = Double.POSITIVE_INFINITY;
  }

  void restartAt(double rate) {
    Arrays.fill(rates, 0);
    rates[newest] = rate;
    highest = rate;
  }
}
