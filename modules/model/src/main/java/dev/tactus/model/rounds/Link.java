package dev.tactus.model.rounds;

import java.util.SplittableRandom;

/**
 * The paper's link, and the dice for all that happens in a run.
 *
 * @param delay the rounds that a datagram takes
 * @param lossRate the chance that one is lost
 * @param random the source of chance
 */
public record Link(double delay, double lossRate, SplittableRandom random) {
  boolean carries() {
    return random.nextDouble() >= lossRate;
  }

  /** Draws the round in which a process crashes, which is infinite for a correct one. */
  public double crashTime(double neverCrashes, double crashRate) {
    return random.nextDouble() < neverCrashes ? Double.POSITIVE_INFINITY : tailsBefore(crashRate);
  }

  /** Draws how many tosses fail before one with this chance succeeds, without tossing each. */
  double tailsBefore(double chance) {
    return chance == 0
        ? Double.POSITIVE_INFINITY
        : Math.floor(Math.log1p(-random.nextDouble()) / Math.log1p(-chance));
  }
}
