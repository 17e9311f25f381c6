package dev.tactus.model;

/**
 * The waiting time of one invocation, in closed form. It outlasts t if both processes are up at t
 * and every try that could have arrived by t has failed.
 */
final class WaitSum {
  private final Conditions conditions;
  private final double period;
  private final double earliest;
  private final Chain delivery;

  WaitSum(Protocol protocol, Conditions conditions, long period) {
    int hops = 1 + (protocol.usesHeartbeats() ? 1 : 0) + (protocol.receiverAsks() ? 1 : 0);
    this.conditions = conditions;
    this.period = (double) period;
    this.earliest = hops * conditions.delay();
    this.delivery =
        protocol == Protocol.TRIVIAL ? Chain.NEVER : Chain.of(hops, conditions.lossRate());
  }

  double mean() {
    return sum(0, earliest % 1);
  }

  /** E[N^wait] = 1 + (N − 1) · Σ N^t · Pr(wait > t). */
  double exponential(double base) {
    double logBase = Math.log(base);
    return 1 + (base - 1) * sum(logBase, Series.first(logBase, earliest % 1));
  }

  /** Returns the N below which E[N^wait] is finite: there, N^t grows slower than the tail falls. */
  double exponentialBound() {
    double slowest = Double.NEGATIVE_INFINITY;
    for (Survival both : Survival.ofBoth(conditions)) {
      slowest = Math.max(slowest, both.logRate());
    }
    return Math.exp(-slowest - delivery.logFails() / period);
  }

  /** Tries that arrive within a round count for the share of it that is left. */
  private double sum(double logGrowth, double shareBefore) {
    double whole = Math.floor(earliest);
    double total = 0;
    for (Survival both : Survival.ofBoth(conditions)) {
      double logRatio = both.logRate() + logGrowth;
      double rounds =
          Series.times(1 - shareBefore, rounds(logRatio, whole))
              + Series.times(shareBefore, rounds(logRatio, whole + 1));
      total += Series.times(both.weight() * both.upAt(0), rounds);
    }
    return total;
  }

  private double rounds(double logRatio, double firstArrival) {
    double onePeriod =
        Series.times(Series.power(logRatio, firstArrival), Series.first(logRatio, period));
    double periods = delivery.fails() * Series.all(delivery.logFails() + logRatio * period);
    return Series.first(logRatio, firstArrival) + Series.times(onePeriod, periods);
  }
}
