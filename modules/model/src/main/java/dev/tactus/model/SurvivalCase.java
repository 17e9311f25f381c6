package dev.tactus.model;

import java.util.ArrayList;
import java.util.List;

/**
 * One of the two cases of a process, correct or faulty. Within a case, its chance to be up is
 * geometric.
 *
 * @param weight the probability of this case
 * @param logRate the logarithm of its chance to survive a round
 */
record SurvivalCase(double weight, double logRate) {
  /** Returns the cases with a probability above 0. */
  static List<SurvivalCase> of(Lifetime process) {
    List<SurvivalCase> cases = new ArrayList<>(2);
    if (process.correct() > 0) {
      cases.add(new SurvivalCase(process.correct(), 0));
    }
    if (process.everCrashes() > 0) {
      cases.add(new SurvivalCase(process.everCrashes(), Math.log1p(-process.crashRate())));
    }
    return cases;
  }

  /** Returns the joint cases of both processes, each as one process that is up while both are. */
  static List<SurvivalCase> ofBoth(Conditions conditions) {
    List<SurvivalCase> cases = new ArrayList<>(4);
    for (SurvivalCase p : of(conditions.sender())) {
      for (SurvivalCase q : of(conditions.receiver())) {
        cases.add(new SurvivalCase(p.weight * q.weight, p.logRate + q.logRate));
      }
    }
    return cases;
  }

  double upAt(double time) {
    return GeometricSeries.power(logRate, Math.floor(time) + 1);
  }

  double downAt(double time) {
    return GeometricSeries.complement(logRate, Math.floor(time) + 1);
  }
}
