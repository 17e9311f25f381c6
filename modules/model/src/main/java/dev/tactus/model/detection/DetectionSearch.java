package dev.tactus.model.detection;

import java.util.List;
import java.util.function.UnaryOperator;

/** Finds the cheapest {@link DetectionPlan}, by changing one choice at a time until none helps. */
public final class DetectionSearch {
  /** A silent peer gets at most so many pings before it is suspected. */
  private static final int MAX_PINGS = 32;

  /** A peer may beat less often than it was asked to, which only an answer tells from a failure. */
  private static final int MIN_PINGS = 4;

  /** A period is kept until another is cheaper by this factor, so that δ does not flap. */
  private static final double WORTH_A_CHANGE = 1.02;

  private static final double STEP = 1.15;

  /**
   * None shortens the period to make room for a longer grace: that would spend heartbeats all day
   * on putting off a suspicion of a link that is in fact out.
   */
  private static final List<UnaryOperator<DetectionPlan>> STEPS_OF_TIMES =
      List.of(
          plan -> plan.withGrace(plan.grace() / STEP),
          plan -> plan.withGrace(plan.grace() * STEP),
          plan -> plan.withPeriod(plan.period() / STEP),
          plan -> plan.withPeriod(plan.period() * STEP));

  private static final List<UnaryOperator<DetectionPlan>> STEPS_OF_PINGS =
      List.of(plan -> plan.withPings(plan.pings() - 4));

  private final DetectionCost cost;
  private final Bounds bounds;
  private DetectionPlan best;
  private double least;

  /**
   * What a plan may choose from, in milliseconds.
   *
   * @param detectWithin the most that the period and the grace may come to
   */
  public record Bounds(double minPeriod, double maxPeriod, double detectWithin) {
    /** The plan that is slowest to suspect, and sends the fewest heartbeats. */
    public DetectionPlan mostPatient() {
      return new DetectionPlan(maxPeriod, detectWithin - maxPeriod, MAX_PINGS);
    }

    DetectionPlan clamp(DetectionPlan plan) {
      double period = Math.min(maxPeriod, Math.max(minPeriod, plan.period()));
      return new DetectionPlan(
          period, Math.min(plan.grace(), detectWithin - period), Math.max(MIN_PINGS, plan.pings()));
    }
  }

  /**
   * Starts from the most patient plan, and drops pings last. A plan with few pings relies on its
   * heartbeats, so no single change would lead away from it.
   */
  private DetectionSearch(DetectionCost cost, Bounds bounds) {
    this.cost = cost;
    this.bounds = bounds;
    best = bounds.mostPatient();
    least = cost.at(best);
    descend(STEPS_OF_TIMES);
    if (descend(STEPS_OF_PINGS)) {
      descend(STEPS_OF_TIMES);
    }
  }

  /** Returns the cheapest plan. It has the present period, unless another is clearly cheaper. */
  public static DetectionPlan choose(DetectionCost cost, Bounds bounds, DetectionPlan present) {
    DetectionSearch free = new DetectionSearch(cost, bounds);
    double period = bounds.clamp(present).period();
    if (period == free.best.period()) {
      return free.best;
    }
    DetectionSearch kept =
        new DetectionSearch(cost, new Bounds(period, period, bounds.detectWithin()));
    return kept.least > WORTH_A_CHANGE * free.least ? free.best : kept.best;
  }

  /** Takes these steps while any helps, and returns whether one did. */
  private boolean descend(List<UnaryOperator<DetectionPlan>> steps) {
    double initial = least;
    double before;
    do {
      before = least;
      steps.forEach(this::follow);
    } while (least < before);
    return least < initial;
  }

  private void follow(UnaryOperator<DetectionPlan> step) {
    for (DetectionPlan next = bounds.clamp(step.apply(best));
        !next.equals(best);
        next = bounds.clamp(step.apply(best))) {
      double ofNext = cost.at(next);
      if (!(ofNext < least)) {
        return;
      }
      best = next;
      least = ofNext;
    }
  }
}
