package dev.tactus.model.rounds;

import java.util.SplittableRandom;

/**
 * The paper's link, and the random source of a run.
 *
 * @param delay the rounds that a datagram takes
 * @param lossRate the chance that one is lost
 * @param random decides losses, crashes and invocations
 */
public record RoundLink(double delay, double lossRate, SplittableRandom random) {
  boolean delivers() {
    return random.nextDouble() >= lossRate;
  }

  /** Draws the round in which a process crashes, which is infinite for a correct one. */
  public double crashTime(double neverCrashes, double crashRate) {
    return random.nextDouble() < neverCrashes ? Double.POSITIVE_INFINITY : drawGeometric(crashRate);
  }

  /** Draws how many tosses fail before one with this chance succeeds, without tossing each. */
  double drawGeometric(double chance) {
    return chance == 0
        ? Double.POSITIVE_INFINITY
        : Math.floor(Math.log1p(-random.nextDouble()) / Math.log1p(-chance));
  }
}
