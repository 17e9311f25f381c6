package dev.tactus.cli.plan;

import dev.tactus.cli.measurements.MeasuredLink;
import dev.tactus.model.WaitOrLeave;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Picks the analyses of {@code tactus plan}, and evaluates them on the model.
 *
 * @param auto the link, the load and the prices
 * @param tailLimitMs the p99 of the wait, if the price that keeps it was asked for
 * @param base N, if the cost N^wait was asked for
 * @param benefit what an answer is worth, if the time to give up on it was asked for
 * @param arrivals when that answer may come; if empty, the measured round trips are used
 */
public record Planner(
    AutoInputs auto,
    @Nullable Double tailLimitMs,
    @Nullable Double base,
    @Nullable Double benefit,
    List<WaitOrLeave.Arrival> arrivals) {
  /** Runs the analyses that were asked for. */
  public PlanReport plan() {
    AnalysisInputs inputs = auto.paper();
    List<Analysis> analyses = new ArrayList<>();
    analyses.add(AutoCosts.of(auto));
    if (tailLimitMs != null) {
      analyses.add(TailPrice.find(auto, tailLimitMs));
    }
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
    return new PlanReport(inputs, analyses);
  }

  /** The advice, in a sentence on {@code auto} and one on the paper's protocols. */
  public String advice() {
    return AutoCosts.of(auto).summary() + Recommendation.of(auto.paper());
  }

  private WaitOrLeave waitOrLeave(double worth) {
    AnalysisInputs inputs = auto.paper();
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
