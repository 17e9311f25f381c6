package dev.tactus.model;

import java.util.Optional;

/**
 * One message, sent at time 0 by one of the paper's protocols (sections 3 and 4).
 *
 * <p>What arrives at t is handled before anything is sent at t, and the first heartbeat leaves at
 * 0. Heartbeats are free here; {@link HeartbeatCost} charges for them.
 *
 * @param protocol how the message is sent
 * @param conditions the link and the processes
 * @param period the rounds between repeats or heartbeats (δ)
 */
public record Invocation(Protocol protocol, Conditions conditions, long period) {
  /** The longest period in rounds, which is over 31 years of milliseconds. */
  public static final long MAX_PERIOD = 1_000_000_000_000L;

  /**
   * Checks the period.
   *
   * @throws IllegalArgumentException unless it is between 1 and {@link #MAX_PERIOD}
   */
  public Invocation {
    RangeChecks.period(period);
  }

  /** Returns the exact expected wait and sends, in a time that does not depend on the inputs. */
  public Expectation exact() {
    return new Expectation(
        expectedWait().mean(), new ExpectedSends(protocol, conditions, period).mean());
  }

  /**
   * Returns the paper's formulas, which drop the terms that vanish with γ and β: Proposition 3.4,
   * which holds only if both processes are sure to crash, and Theorem 4.1. It is empty where the
   * paper gives none. Decide with {@link #exact}.
   */
  public Optional<Expectation> firstOrder() {
    double delay = conditions.delay();
    double exchanges = 2 * ExpectedSends.triesPerRoundTrip(delay, (double) period);
    double p = conditions.sender().crashRate();
    double q = conditions.receiver().crashRate();
    double early = (delay + 1) / period;
    double either = p + q - p * q;
    return switch (protocol) {
      case TRIVIAL -> ifBothCrash((1 - either) / either, 0);
      case SENDER -> ifBothCrash(delay, early * q / p + exchanges);
      case RECEIVER -> ifBothCrash(2 * delay, early * p / q + exchanges);
      case HEARTBEAT -> Optional.of(new Expectation(2 * delay, exchanges));
      case RECEIVER_HEARTBEAT -> Optional.empty();
    };
  }

  /** Returns whether S2 holds: the longer both processes stay up, the surer the delivery. */
  public boolean eventuallyDelivers() {
    return protocol != Protocol.TRIVIAL && conditions.lossRate() < 1;
  }

  /** Returns whether S3 holds under c₀: the expected cost is finite. */
  public boolean hasFiniteCost(Prices prices) {
    return Double.isFinite(exact().cost(prices));
  }

  /**
   * Returns the exact expectation of c₁ = N^wait. It is infinite from {@link #exponentialBound} on,
   * and also where a finite value is too large for a {@code double}.
   *
   * @param base N
   * @throws IllegalArgumentException unless N is finite and above 1
   */
  public double exponentialCost(double base) {
    RangeChecks.base(base);
    return base < exponentialBound() ? expectedWait().exponential(base) : Double.POSITIVE_INFINITY;
  }

  /**
   * Returns the least N for which the expectation of N^wait is infinite; S3 holds under c₁ exactly
   * for smaller N. It is 1 / (r · f^(1/δ)), where f is the chance that a try fails, and r is the
   * product of 1 − β over the processes that are sure to crash.
   */
  public double exponentialBound() {
    return expectedWait().exponentialBound();
  }

  private ExpectedWait expectedWait() {
    return new ExpectedWait(protocol, conditions, period);
  }

  private Optional<Expectation> ifBothCrash(double waiting, double sends) {
    return conditions.sender().correct() == 0 && conditions.receiver().correct() == 0
        ? Optional.of(new Expectation(waiting, sends))
        : Optional.empty();
  }
}
