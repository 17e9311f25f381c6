package dev.tactus.model;

/**
 * The expected cost per invocation of SR_hb over a whole run, crashes included (c^avg, Theorem
 * 5.1). An invocation after the peer's crash costs nothing but its share of the heartbeats.
 *
 * <p>A period outside 1 to {@link Invocation#MAX_PERIOD} gets an {@link IllegalArgumentException}.
 *
 * @param situation the link, the processes, the load and the prices
 */
public record AverageCost(Situation situation) {
  /** Crashes that change the cost by less than this share do not move the best period. */
  private static final double NEGLIGIBLE = 1e-6;

  /**
   * Returns λ for rare crashes: if both processes crash, the expected share of invocations made
   * while both were up. It is E[2·min(tp,tq)/(tp+tq)] = ln(1+z)/2z, with z = (βp−βq)²/(4·βp·βq).
   */
  public double lambda() {
    double p = situation.conditions().sender().crashRate();
    double q = situation.conditions().receiver().crashRate();
    if (p == q) {
      return 0.5;
    }
    double ratio = Math.min(p, q) / Math.max(p, q);
    double z = (1 - ratio) * (1 - ratio) / (4 * ratio);
    return Double.isInfinite(z) ? 0 : Math.log1p(z) / (2 * z);
  }

  /** Returns the expected share of invocations that find both processes up, for rare crashes. */
  public double liveShare() {
    Lifetime p = situation.conditions().sender();
    Lifetime q = situation.conditions().receiver();
    return p.correct() * q.correct() + p.everCrashes() * q.everCrashes() * lambda();
  }

  /** Returns c^avg for any loss and crash rates, when heartbeats are {@code period} apart (δ). */
  public double at(long period) {
    RangeChecks.period(period);
    Lifetime p = situation.conditions().sender();
    Lifetime q = situation.conditions().receiver();
    HeartbeatCost up = situation.whileUp();
    double oneCrashes = p.correct() * q.everCrashes() + q.correct() * p.everCrashes();
    double bothCrash = p.everCrashes() * q.everCrashes();
    return GeometricSeries.times(p.correct() * q.correct(), up.at((double) period))
        + GeometricSeries.times(
            oneCrashes, situation.prices().bill(up.heartbeats((double) period), 0, 0))
        + (bothCrash == 0 ? 0 : bothCrash * new WholeRunCost(situation, period).mean());
  }

  /** Returns Theorem 5.1 as the paper states it, without the terms that vanish with γ and β. */
  public double firstOrder(long period) {
    RangeChecks.period(period);
    double delay = situation.conditions().delay();
    double rounds = (double) period;
    double sends = 2 * ExpectedSends.triesPerRoundTrip(delay, rounds);
    return ifRare(new Expectation(delay + (rounds - 1) / 2, sends), rounds);
  }

  /**
   * Returns the period with the least c^avg, or {@link Invocation#MAX_PERIOD} if longer is always
   * better. Where crashes are frequent, it is found by a numerical search.
   */
  public long bestPeriod() {
    // For rare crashes, the cost over the live share is the cost without them at a lower send rate.
    double liveRate = situation.sendRate() * liveShare();
    long guess = new Situation(situation.conditions(), liveRate, situation.prices()).bestPeriod();
    HeartbeatCost up = situation.whileUp();
    double rounds = (double) guess;
    double expected = ifRare(new Expectation(up.waiting(rounds), up.sends(rounds)), rounds);
    return Math.abs(at(guess) / expected - 1) < NEGLIGIBLE
        ? guess
        : new PeriodSearch(this::at, situation.conditions().delay()).bestAround(guess);
  }

  private double ifRare(Expectation live, double period) {
    Prices prices = situation.prices();
    return GeometricSeries.times(liveShare(), live.cost(prices))
        + prices.bill(situation.whileUp().heartbeats(period), 0, 0);
  }
}
