package dev.tactus.model;

/**
 * The expected waiting time of one invocation (t-wait), in closed form. The wait exceeds t if both
 * processes are up at t and every try that could have arrived by t has failed.
 */
final class ExpectedWait {
  private final Conditions conditions;
  private final double period;
  private final double earliest;
  private final DatagramChain delivery;

  ExpectedWait(Protocol protocol, Conditions conditions, long period) {
    int hops = 1 + (protocol.usesHeartbeats() ? 1 : 0) + (protocol.receiverAsks() ? 1 : 0);
    this.conditions = conditions;
    this.period = (double) period;
    this.earliest = hops * conditions.delay();
    this.delivery =
        protocol == Protocol.TRIVIAL
            ? DatagramChain.NEVER
            : DatagramChain.of(hops, conditions.lossRate());
  }

  double mean() {
    return sum(0, earliest % 1);
  }

  /** E[N^wait] = 1 + (N − 1) · Σ N^t · Pr(wait > t). */
  double exponential(double base) {
    double logBase = Math.log(base);
    return 1 + (base - 1) * sum(logBase, GeometricSeries.partialSum(logBase, earliest % 1));
  }

  /** Returns the N below which E[N^wait] is finite: there, N^t grows slower than the tail falls. */
  double exponentialBound() {
    double slowest = Double.NEGATIVE_INFINITY;
    for (SurvivalCase both : SurvivalCase.ofBoth(conditions)) {
      slowest = Math.max(slowest, both.logRate());
    }
    return Math.exp(-slowest - delivery.logFails() / period);
  }

  /** Tries that arrive within a round count for the share of it that is left. */
  private double sum(double logGrowth, double shareBefore) {
    double whole = Math.floor(earliest);
    double total = 0;
    for (SurvivalCase both : SurvivalCase.ofBoth(conditions)) {
      double logRatio = both.logRate() + logGrowth;
      double rounds =
          GeometricSeries.times(1 - shareBefore, rounds(logRatio, whole))
              + GeometricSeries.times(shareBefore, rounds(logRatio, whole + 1));
      total += GeometricSeries.times(both.weight() * both.upAt(0), rounds);
    }
    return total;
  }

  private double rounds(double logRatio, double firstArrival) {
    double onePeriod =
        GeometricSeries.times(
            GeometricSeries.power(logRatio, firstArrival),
            GeometricSeries.partialSum(logRatio, period));
    double periods =
        delivery.fails() * GeometricSeries.infiniteSum(delivery.logFails() + logRatio * period);
    return GeometricSeries.partialSum(logRatio, firstArrival)
        + GeometricSeries.times(onePeriod, periods);
  }
}
