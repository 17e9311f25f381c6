package dev.tactus.model;

import java.util.ArrayList;
import java.util.List;

/**
 * One way for a process to turn out, correct or not, in which its chance to be up is geometric.
 *
 * @param weight the chance that it turns out so
 * @param logRate the logarithm of its chance to survive a round
 */
record Survival(double weight, double logRate) {
  /** Returns the ways that have a chance. */
  static List<Survival> of(Lifetime process) {
    List<Survival> ways = new ArrayList<>(2);
    if (process.correct() > 0) {
      ways.add(new Survival(process.correct(), 0));
    }
    if (process.everCrashes() > 0) {
      ways.add(new Survival(process.everCrashes(), Math.log1p(-process.crashRate())));
    }
    return ways;
  }

  /** Returns the ways for both processes to turn out, as one that is up while both are. */
  static List<Survival> ofBoth(Conditions conditions) {
    List<Survival> ways = new ArrayList<>(4);
    for (Survival p : of(conditions.sender())) {
      for (Survival q : of(conditions.receiver())) {
        ways.add(new Survival(p.weight * q.weight, p.logRate + q.logRate));
      }
    }
    return ways;
  }

  double upAt(double time) {
    return Series.power(logRate, Math.floor(time) + 1);
  }

  double downAt(double time) {
    return Series.complement(logRate, Math.floor(time) + 1);
  }
}
