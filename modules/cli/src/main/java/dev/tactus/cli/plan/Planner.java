package dev.tactus.cli.plan;

import dev.tactus.cli.measurements.MeasuredLink;
import dev.tactus.model.WaitOrLeave;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Picks the analyses of {@code tactus plan}, and evaluates them on the model.
 *
 * @param inputs the link, the load and the prices
 * @param base N, if the cost N^wait was asked for
 * @param benefit what an answer is worth, if the time to give up on it was asked for
 * @param arrivals when that answer may come; if empty, the measured round trips are used
 */
public record Planner(
    AnalysisInputs inputs,
    @Nullable Double base,
    @Nullable Double benefit,
    List<WaitOrLeave.Arrival> arrivals) {
  /** Runs the analyses. The one of robustness is optional, since it is long. */
  public PlanReport plan(boolean withRobustness) {
    List<Analysis> analyses = new ArrayList<>();
    analyses.add(new SingleInvocationCosts(inputs));
    if (base != null) {
      analyses.add(new ExponentialCosts(inputs, base));
    }
    analyses.add(new RepeatedInvocationCosts(inputs));
    if (benefit != null) {
      analyses.add(new WaitOrLeaveAnalysis(benefit, waitOrLeave(benefit).best()));
    } else if (!arrivals.isEmpty()) {
      throw new IllegalArgumentException("--arrivals needs --benefit: what the answer is worth");
    }
    if (withRobustness) {
      analyses.add(new PriceRanges(inputs));
      analyses.add(new RobustnessAnalysis(inputs));
    }
    return new PlanReport(inputs, analyses);
  }

  private WaitOrLeave waitOrLeave(double worth) {
    List<WaitOrLeave.Arrival> known =
        arrivals.isEmpty()
            ? inputs.measured().map(MeasuredLink::arrivals).orElse(List.of())
            : arrivals;
    if (known.isEmpty()) {
      throw new IllegalArgumentException(
          "--benefit needs the times of answers: give --arrivals, or --from with pings or a trace");
    }
    try {
      return new WaitOrLeave(known, worth, inputs.prices().perWaitMs());
    } catch (IllegalArgumentException wrong) {
      throw new IllegalArgumentException("--arrivals: " + wrong.getMessage(), wrong);
    }
  }
}
