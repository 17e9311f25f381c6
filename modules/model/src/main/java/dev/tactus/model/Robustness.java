package dev.tactus.model;

import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;

/**
 * How far each input can move before a decision is no longer the best, and what keeping to it then
 * costs (section 6).
 */
public final class Robustness {
  /** Costs that differ by less than this share count as equal. */
  static final double ROUNDING = 1e-12;

  private final Situation believed;
  private final ToDoubleFunction<Situation> costOfDecision;
  private final ToDoubleFunction<Situation> leastCost;

  private Robustness(
      Situation believed,
      ToDoubleFunction<Situation> costOfDecision,
      ToDoubleFunction<Situation> leastCost) {
    this.believed = believed;
    this.costOfDecision = costOfDecision;
    this.leastCost = leastCost;
  }

  /**
   * Examines the choice of {@link Situation#cheapestProtocol} at a fixed period.
   *
   * @throws IllegalArgumentException unless the period is from 1 to {@link Invocation#MAX_PERIOD}
   */
  public static Robustness ofProtocol(Situation believed, long period) {
    Protocol chosen = believed.cheapestProtocol(period);
    return new Robustness(
        believed,
        truth -> truth.cost(chosen, period),
        truth -> truth.cost(truth.cheapestProtocol(period), period));
  }

  /** Examines the choice of {@link Situation#bestPeriod}. */
  public static Robustness ofPeriod(Situation believed) {
    long chosen = believed.bestPeriod();
    return new Robustness(
        believed,
        truth -> truth.whileUp().at((double) chosen),
        truth -> truth.whileUp().at((double) truth.bestPeriod()));
  }

  /**
   * Returns how much more the decision costs than the best one, as a share of the best, if the
   * input really is {@code truth}. It is 0 while the decision is right, and may be infinite.
   *
   * @throws IllegalArgumentException unless the truth is finite, and from 0 to {@link
   *     Input#highest}
   */
  public double regret(Input input, double truth) {
    Situation real = input.change(believed, truth);
    double paid = costOfDecision.applyAsDouble(real);
    double least = leastCost.applyAsDouble(real);
    return paid <= least * (1 + 2 * ROUNDING) ? 0 : paid / least - 1;
  }

  /**
   * Returns the values around the believed one for which the {@link #regret} stays at or below
   * {@code tolerance}. With a tolerance of 0, that is where the decision stays the best.
   *
   * <p>The search walks outward in growing steps, from 1%, and then bisects. It can step over a
   * stretch that is narrower than a tenth of its distance from the believed value, in ratio terms.
   *
   * @throws IllegalArgumentException if the tolerance is negative or not finite
   */
  public Range holds(Input input, double tolerance) {
    RangeChecks.notNegative("the tolerance", tolerance);
    DoublePredicate right = value -> regret(input, value) <= tolerance;
    var search = new BoundarySearch(right, input.in(believed), input.highest());
    return new Range(search.lowest(), search.highest());
  }

  /**
   * The values of an input from {@code low} to {@code high}, both included.
   *
   * @param low the lowest value
   * @param high the highest value, which may be infinite
   */
  public record Range(double low, double high) {}
}
