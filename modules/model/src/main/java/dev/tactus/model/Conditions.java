package dev.tactus.model;

/**
 * The link and the two processes of section 3. Processes crash and timers fire on whole rounds.
 *
 * @param delay the one-way delay in rounds (τ), which may be fractional
 * @param lossRate the chance that a datagram is lost (γ)
 * @param sender the lifetime of p
 * @param receiver the lifetime of q
 */
public record Conditions(double delay, double lossRate, Lifetime sender, Lifetime receiver) {
  /** The longest delay in rounds, which is over 11 days of milliseconds. */
  public static final double MAX_DELAY = 1e9;

  /**
   * Checks the link.
   *
   * @throws IllegalArgumentException if the delay is not between 0 and {@link #MAX_DELAY}, or the
   *     loss rate is not between 0 and 1
   */
  public Conditions {
    RangeChecks.notNegative("the delay (tau)", delay);
    RangeChecks.atMost("the delay (tau)", delay, MAX_DELAY);
    RangeChecks.probability("the loss rate (gamma)", lossRate);
  }

  /** Describes a link between two processes that never crash. */
  public Conditions(double delay, double lossRate) {
    this(delay, lossRate, Lifetime.FOREVER, Lifetime.FOREVER);
  }

  /**
   * Returns whether every protocol without heartbeats has an infinite expected cost, so that none
   * meets S3 (Theorem 3.2 and Lemma 3.3). That is so when each process may or may not crash, the
   * link can lose, and neither sending nor waiting is free.
   */
  public boolean needsHeartbeats(Prices prices) {
    return inDoubt(sender)
        && inDoubt(receiver)
        && lossRate > 0
        && prices.perDatagram() > 0
        && prices.perWaitMs() > 0;
  }

  /**
   * Returns whether N(1−βp)(1−βq) > 1, so that a protocol with a finite expected N^wait is sure to
   * deliver: S3 implies S2 (Proposition 3.5).
   *
   * @param base N
   * @throws IllegalArgumentException unless N is finite and above 1
   */
  public boolean finiteExponentialCostImpliesDelivery(double base) {
    RangeChecks.base(base);
    return Math.log(base) + Math.log1p(-sender.crashRate()) + Math.log1p(-receiver.crashRate()) > 0;
  }

  private static boolean inDoubt(Lifetime process) {
    return process.correct() > 0 && process.everCrashes() > 0;
  }
}
