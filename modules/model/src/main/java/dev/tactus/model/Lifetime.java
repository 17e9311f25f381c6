package dev.tactus.model;

/**
 * How long a process stays up. One that crashes at t does nothing at t, so it is up at t with
 * chance α + (1−α)(1−β)^(t+1).
 *
 * @param neverCrashes the chance that the process is correct (α)
 * @param crashRate the chance that it crashes in each round, if it is not correct (β)
 */
public record Lifetime(double neverCrashes, double crashRate) {
  /** A process that is sure never to crash. */
  public static final Lifetime FOREVER = new Lifetime(1, 0);

  /**
   * Checks the chances.
   *
   * @throws IllegalArgumentException if one is not between 0 and 1
   */
  public Lifetime {
    RangeChecks.probability("the chance never to crash (alpha)", neverCrashes);
    RangeChecks.probability("the crash rate (beta)", crashRate);
  }

  /** Returns the chance that the process crashes at some time: 1 − α, or 0 if β is 0. */
  public double everCrashes() {
    return crashRate == 0 ? 0 : 1 - neverCrashes;
  }

  /** The complement of {@link #everCrashes}, without the rounding that would lose a tiny α. */
  double correct() {
    return crashRate == 0 ? 1 : neverCrashes;
  }
}
