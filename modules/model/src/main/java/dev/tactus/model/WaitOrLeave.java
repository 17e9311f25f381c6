package dev.tactus.model;

import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * How long Alice should wait for Bob (section 2), or a caller for an answer.
 *
 * <p>If Bob comes at t, before or as she leaves, she gains the benefit at t less the cost of
 * waiting until t. Otherwise she has only paid for waiting until she left.
 */
public final class WaitOrLeave {
  private static final double ROUNDING = 1e-9;

  private final List<Arrival> arrivals;
  private final DoubleUnaryOperator benefit;
  private final DoubleUnaryOperator waitingCost;

  /**
   * Describes a fixed benefit and a fixed price for each unit of time waited.
   *
   * @param arrivals when Bob may come, in any order; with the chance left over, he never does
   * @throws IllegalArgumentException if an amount is negative, or the chances add up to over 1
   */
  public WaitOrLeave(List<Arrival> arrivals, double benefit, double waitPrice) {
    this(arrivals, time -> benefit, time -> waitPrice * time);
    RangeChecks.notNegative("the benefit", benefit);
    RangeChecks.notNegative("the price of waiting", waitPrice);
  }

  /**
   * Describes a benefit and a cost that change with time, as with a reservation or a magazine.
   *
   * @param arrivals when Bob may come, in any order; with the chance left over, he never does
   * @param benefit what a meeting is worth at each time
   * @param waitingCost the whole cost of waiting until each time, which never falls
   * @throws IllegalArgumentException if the chances add up to over 1
   */
  public WaitOrLeave(
      List<Arrival> arrivals, DoubleUnaryOperator benefit, DoubleUnaryOperator waitingCost) {
    double total = arrivals.stream().mapToDouble(Arrival::chance).sum();
    if (total > 1 + ROUNDING) {
      throw new IllegalArgumentException(
          "the chances of the arrivals must add up to at most 1, but add up to " + total);
    }
    this.arrivals = arrivals.stream().sorted(Comparator.comparingDouble(Arrival::time)).toList();
    this.benefit = benefit;
    this.waitingCost = waitingCost;
  }

  /** Returns the earliest time to leave that has the greatest expected utility. */
  public Choice best() {
    // Between two arrivals waiting only costs, so the best time is 0 or that of an arrival.
    Choice best = leaveAt(0);
    double met = 0;
    double gained = 0;
    for (int i = 0; i < arrivals.size(); i++) {
      Arrival arrival = arrivals.get(i);
      met += arrival.chance();
      gained += gain(arrival);
      boolean lastAtThisTime =
          i + 1 == arrivals.size() || arrivals.get(i + 1).time() > arrival.time();
      Choice choice = choice(arrival.time(), met, gained);
      if (lastAtThisTime && choice.utility() > best.utility()) {
        best = choice;
      }
    }
    return best;
  }

  /**
   * Returns what comes of waiting until {@code time} and no longer.
   *
   * @throws IllegalArgumentException if the time is negative or not finite
   */
  public Choice leaveAt(double time) {
    RangeChecks.notNegative("the time to leave", time);
    double met = 0;
    double gained = 0;
    for (Arrival arrival : arrivals) {
      if (arrival.time() <= time) {
        met += arrival.chance();
        gained += gain(arrival);
      }
    }
    return choice(time, met, gained);
  }

  private double gain(Arrival arrival) {
    double time = arrival.time();
    return GeometricSeries.times(
        arrival.chance(), benefit.applyAsDouble(time) - waitingCost.applyAsDouble(time));
  }

  private Choice choice(double time, double met, double gained) {
    double chance = Math.min(1, met);
    return new Choice(
        time, gained - GeometricSeries.times(1 - chance, waitingCost.applyAsDouble(time)), chance);
  }

  /**
   * One time at which Bob may come.
   *
   * @param time how long after Alice, in the unit that her costs use
   * @param chance the chance that he comes just then
   */
  public record Arrival(double time, double chance) {
    /**
     * Checks the arrival.
     *
     * @throws IllegalArgumentException if the time is negative or the chance not between 0 and 1
     */
    public Arrival {
      RangeChecks.notNegative("the time of an arrival", time);
      RangeChecks.probability("the chance of an arrival", chance);
    }
  }

  /**
   * A time to leave, and what comes of it.
   *
   * @param leaveAt how long to wait at most
   * @param utility the expected benefit less the expected cost of waiting
   * @param chanceOfAnswer the chance that Bob has come by then
   */
  public record Choice(double leaveAt, double utility, double chanceOfAnswer) {}
}
