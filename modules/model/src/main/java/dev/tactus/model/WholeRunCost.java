package dev.tactus.model;

/**
 * E[cost / (n + 1)] over the runs in which both processes crash, where n counts the invocations.
 *
 * <p>Since 1/(n+1) is the integral of xⁿ from 0 to 1, it is enough to know E[cost · xⁿ]. Each round
 * that a process lives multiplies xⁿ by the same factor on average, which is just what a higher
 * crash rate would do. So for each x the sums for one invocation apply, at those rates.
 */
final class WholeRunCost {
  /** The trapezoid rule converges geometrically here: this step leaves an error near 1e-9. */
  private static final double STEP = 0.5;

  /** The integrand falls by e for each unit of log odds beyond its ends. */
  private static final double TAIL = 24;

  private final Situation situation;
  private final long period;

  WholeRunCost(Situation situation, long period) {
    this.situation = situation;
    this.period = period;
  }

  double mean() {
    Conditions conditions = situation.conditions();
    double rarest = Math.min(conditions.sender().crashRate(), conditions.receiver().crashRate());
    double lowest = Math.log(rarest) - Math.log(Math.max(rarest, situation.sendRate())) - TAIL;
    double total = 0;
    for (int i = 0; lowest + i * STEP < TAIL; i++) {
      double odds = Math.exp(lowest + i * STEP);
      double rest = odds / (1 + odds);
      total +=
          GeometricSeries.times(STEP * rest / (1 + odds), discountedCost(-Math.log1p(odds), rest));
    }
    return total;
  }

  /** Returns E[cost · xⁿ], given the logarithm of x and 1 − x. */
  private double discountedCost(double logX, double rest) {
    double certain = Math.floor(situation.sendRate());
    double chance = situation.sendRate() - certain;
    double logPerRound = certain * logX + Math.log1p(-chance * rest);
    double sendRate = certain + chance * Math.exp(logX) / (1 - chance * rest);

    Conditions conditions = situation.conditions();
    Lifetime p = discount(conditions.sender(), logPerRound);
    Lifetime q = discount(conditions.receiver(), logPerRound);
    double weight =
        (conditions.sender().crashRate() / p.crashRate())
            * (conditions.receiver().crashRate() / q.crashRate());
    double heartbeats = situation.prices().bill(heartbeats(p) + heartbeats(q), 0, 0);
    return GeometricSeries.times(
        weight, heartbeats + GeometricSeries.times(sendRate, oneWay(p, q) + oneWay(q, p)));
  }

  private static Lifetime discount(Lifetime process, double logPerRound) {
    return new Lifetime(0, -Math.expm1(Math.log1p(-process.crashRate()) + logPerRound));
  }

  private double heartbeats(Lifetime process) {
    return (1 - process.crashRate())
        * GeometricSeries.infiniteSum(Math.log1p(-process.crashRate()) * period);
  }

  /**
   * Returns the cost of one invocation in every round. Those that one heartbeat is the first to
   * serve wait for it, and from then on each costs what a single invocation at time 0 does.
   */
  private double oneWay(Lifetime sender, Lifetime receiver) {
    double delay = situation.conditions().delay();
    var conditions = new Conditions(delay, situation.conditions().lossRate(), sender, receiver);
    Expectation single = new Invocation(Protocol.HEARTBEAT, conditions, period).exact();

    double logBoth = Math.log1p(-sender.crashRate()) + Math.log1p(-receiver.crashRate());
    double both = Math.exp(logBoth);
    double whole = Math.floor(delay);
    double part = delay - whole;
    double firstRound = both * (1 - part + part * both);
    double rounds = (double) period;
    double heartbeats = GeometricSeries.infiniteSum(logBoth * rounds);
    double served = whole + 1 + rounds * GeometricSeries.power(logBoth, rounds) * heartbeats;
    double untilFirst = part * both + firstRound * GeometricSeries.partialSum(logBoth, whole);
    double untilServed =
        GeometricSeries.weightedSum(logBoth, whole)
            + GeometricSeries.power(logBoth, whole + 1)
                * GeometricSeries.weightedSum(logBoth, rounds - 1)
                * heartbeats;
    double waiting = firstRound * untilServed + served * Math.max(0, single.waiting() - untilFirst);
    return situation.prices().bill(served * single.sends(), 0, waiting);
  }
}
