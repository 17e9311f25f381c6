package dev.tactus.model;

/**
 * All that a decision depends on, and the two decisions: which protocol, and which period.
 *
 * <p>A period outside 1 to {@link Invocation#MAX_PERIOD} gets an {@link IllegalArgumentException}.
 *
 * @param conditions the link and the processes
 * @param sendRate invocations per round and process (σ)
 * @param prices c-send and c-wait
 */
public record Situation(Conditions conditions, double sendRate, Prices prices) {
  /**
   * Checks the send rate.
   *
   * @throws IllegalArgumentException if it is negative or not finite
   */
  public Situation {
    RangeChecks.notNegative("the send rate (sigma)", sendRate);
  }

  /** Returns the exact expected cost c₀ of one message. */
  public double cost(Protocol protocol, long period) {
    return new Invocation(protocol, conditions, period).exact().cost(prices);
  }

  /** Returns the protocol with the least c₀. In a tie, one that delivers beats doing nothing. */
  public Protocol cheapestProtocol(long period) {
    Protocol cheapest = Protocol.TRIVIAL;
    double least = cost(cheapest, period);
    for (Protocol protocol : Protocol.values()) {
      double cost = cost(protocol, period);
      if (cost < least * (1 - Robustness.ROUNDING)
          || (cost <= least && cheapest == Protocol.TRIVIAL)) {
        cheapest = protocol;
        least = cost;
      }
    }
    return cheapest;
  }

  /** Returns the long-run cost of SR_hb while both processes are up. */
  public HeartbeatCost whileUp() {
    return new HeartbeatCost(conditions.delay(), conditions.lossRate(), sendRate, prices);
  }

  /**
   * Returns the heartbeat period that costs least while both processes are up, or {@link
   * Invocation#MAX_PERIOD} if longer is always better.
   */
  public long bestPeriod() {
    return whileUp().bestPeriod(1, Invocation.MAX_PERIOD);
  }
}
