package dev.tactus.cli.plan;

import dev.tactus.model.Conditions;
import dev.tactus.model.Lifetime;
import dev.tactus.model.RoundSimulator;
import java.util.List;

/**
 * The Monte Carlo estimate of {@code tactus simulate}, in the paper's model of rounds.
 *
 * @param inputs the link, the load and the prices
 * @param runs how many runs each mean is taken over
 * @param seed picks the runs
 */
public record RoundSimulation(AnalysisInputs inputs, int runs, long seed) {
  private static final int ENOUGH_EARLY_CRASHES = 30;

  /** Returns the simulated costs of one message, and of each message in a stream. */
  public PlanReport report() {
    var simulator = new RoundSimulator(inputs.situation(), inputs.period(), runs, seed);
    return new PlanReport(
        inputs,
        List.of(
            new SimulatedSingleCosts(simulator),
            new SimulatedRepeatedCosts(simulator, inputs.mayCrash())));
  }

  /** Whether a process may crash before its first answer, but in too few of the runs to tell. */
  public boolean missesRareCrashes() {
    Conditions conditions = inputs.conditions();
    for (Lifetime process : List.of(conditions.sender(), conditions.receiver())) {
      double early =
          process.everCrashes() * Math.min(1, process.crashRate() * (conditions.delay() + 1));
      if (early > 0 && early * runs < ENOUGH_EARLY_CRASHES) {
        return true;
      }
    }
    return false;
  }
}
