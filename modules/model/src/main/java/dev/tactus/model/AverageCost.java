package dev.tactus.model;

/**
 * The expected cost per invocation of SR_hb over a whole run, crashes included (c^avg, Theorem
 * 5.1). An invocation after the peer's crash costs nothing but its share of the heartbeats.
 *
 * <p>Loss is treated exactly. Crashes are taken to be rare: a lifetime spans many invocations,
 * round trips and periods. {@link RoundSimulator#averageCost} makes no such assumption.
 *
 * @param situation the link, the processes, the load and the prices
 */
public record AverageCost(Situation situation) {
  /**
   * Returns λ: if both processes crash, the expected share of invocations made while both were up.
   * That is E[2·min(tp,tq)/(tp+tq)], which is ln(1+z)/2z with z = (βp−βq)²/(4·βp·βq).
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

  /** Returns the expected share of invocations that find both processes up. */
  public double liveShare() {
    Lifetime p = situation.conditions().sender();
    Lifetime q = situation.conditions().receiver();
    return p.correct() * q.correct() + p.everCrashes() * q.everCrashes() * lambda();
  }

  /** Returns c^avg when heartbeats are {@code period} apart (δ). */
  public double at(double period) {
    HeartbeatCost up = situation.whileUp();
    return weigh(new Expectation(up.waiting(period), up.sends(period)), up.heartbeats(period));
  }

  /** Returns Theorem 5.1 as the paper states it, without the terms that vanish with γ. */
  public double firstOrder(double period) {
    double heartbeats = situation.whileUp().heartbeats(period);
    double delay = situation.conditions().delay();
    double sends = 2 * SendSum.triesPerRoundTrip(delay, period);
    return weigh(new Expectation(delay + (period - 1) / 2, sends), heartbeats);
  }

  /** Returns the period with the least c^avg; {@link Invocation#MAX_PERIOD} if longer is better. */
  public long bestPeriod() {
    // Dividing the cost by the live share leaves the cost without crashes at a lower send rate.
    double liveRate = situation.sendRate() * liveShare();
    return new Situation(situation.conditions(), liveRate, situation.prices()).bestPeriod();
  }

  private double weigh(Expectation live, double heartbeats) {
    Prices prices = situation.prices();
    return Series.times(liveShare(), live.cost(prices)) + prices.bill(heartbeats, 0, 0);
  }
}
