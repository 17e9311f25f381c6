package dev.tactus.model;

/**
 * The exact long-run cost of one SR_hb invocation while both processes are up. With s = 1 − γ:
 *
 * <pre>
 * c-send · [ (⌈2τ/δ⌉ − 1 + s⁻³)(s + s²) + 1/(δσ) ]  +  c-wait · [ τ + (δ−1)/2 + δ(s⁻² − 1) ]
 * </pre>
 *
 * <p>At γ = 0 this is Theorem 5.1. Bytes are not priced: add their cost to the price of a datagram.
 * A period that is not finite and above 0 gets an {@link IllegalArgumentException}.
 *
 * @param delay the one-way delay in rounds (τ), which may be fractional
 * @param lossRate the chance that a datagram is lost (γ)
 * @param sendRate invocations per round and process (σ); at 0, heartbeats cost infinitely much each
 * @param prices c-send and c-wait
 */
public record HeartbeatCost(double delay, double lossRate, double sendRate, Prices prices) {
  /**
   * Checks the inputs.
   *
   * @throws IllegalArgumentException if one is negative or not finite, or the loss rate is above 1
   */
  public HeartbeatCost {
    RangeChecks.notNegative("the delay (tau)", delay);
    RangeChecks.probability("the loss rate (gamma)", lossRate);
    RangeChecks.notNegative("the send rate (sigma)", sendRate);
  }

  /** Returns the expected cost of one invocation when heartbeats are {@code period} apart (δ). */
  public double at(double period) {
    return prices.bill(sends(period) + heartbeats(period), 0, waiting(period));
  }

  /** Returns the expected copies and acks for one invocation. */
  public double sends(double period) {
    RangeChecks.positive("the period (delta)", period);
    double arrives = 1 - lossRate;
    return (beatsPerRoundTrip(period) - 1) * arrives * (1 + arrives)
        + (1 + arrives) / (arrives * arrives);
  }

  /** Returns one invocation's share of the heartbeats. */
  public double heartbeats(double period) {
    RangeChecks.positive("the period (delta)", period);
    return 1 / (period * sendRate);
  }

  /** Returns the expected rounds from an invocation to its delivery. */
  public double waiting(double period) {
    RangeChecks.positive("the period (delta)", period);
    return delay + (period - 1) / 2 + period * failedTries();
  }

  /**
   * Returns the whole period from {@code shortest} to {@code longest} that costs least.
   *
   * <p>The cost is a convex curve plus a staircase that only falls. Left of the curve's lowest
   * point both fall, and right of it only the first period of each stair can win, so at most 2√(2τ)
   * periods are examined.
   *
   * @throws IllegalArgumentException unless 1 ≤ shortest ≤ longest
   */
  public long bestPeriod(long shortest, long longest) {
    RangeChecks.periods(shortest, longest);
    if (prices.perDatagram() == 0) {
      return shortest;
    }
    if (prices.perWaitMs() == 0 || sendRate == 0 || lossRate == 1) {
      return longest;
    }
    double lowestPoint =
        Math.sqrt(prices.perDatagram() / (sendRate * prices.perWaitMs() * (0.5 + failedTries())));
    long best = Math.max(shortest, Math.min(longest, (long) lowestPoint));
    if (best == longest) {
      return best;
    }
    double leastCost = at((double) best);
    long period = best + 1;
    while (period <= longest && prices.bill(0, 0, waiting((double) period)) < leastCost) {
      double cost = at((double) period);
      if (cost < leastCost) {
        leastCost = cost;
        best = period;
      }
      double beats = beatsPerRoundTrip((double) period);
      if (beats == 1 || period == longest) {
        break;
      }
      period = Math.max(period + 1, (long) Math.ceil(2 * delay / (beats - 1)));
    }
    return best;
  }

  private double beatsPerRoundTrip(double period) {
    return ExpectedSends.triesPerRoundTrip(delay, period);
  }

  /** The expected tries before the first on which both the heartbeat and the copy arrive. */
  private double failedTries() {
    double arrives = 1 - lossRate;
    return lossRate * (1 + arrives) / (arrives * arrives);
  }
}
