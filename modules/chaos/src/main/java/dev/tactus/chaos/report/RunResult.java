package dev.tactus.chaos.report;

import dev.tactus.chaos.check.CheckResult;
import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.scenario.Expectations;
import dev.tactus.chaos.scenario.Scenario;
import dev.tactus.chaos.scenario.TimelineStep;
import dev.tactus.faults.internal.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * The result of a scenario's run.
 *
 * @param executedSteps the steps at their real times, which a busy machine makes later than planned
 */
public record RunResult(
    Scenario scenario,
    String network,
    List<TimelineStep> executedSteps,
    CheckResult checkResult,
    RunTimeSeries timeSeries,
    List<String> crashes) {

  /** Returns the guarantees, and then the scenario's own expectations. */
  public List<ReportCheck> checks() {
    List<ReportCheck> checks = new ArrayList<>(ReportCheck.of(checkResult));
    checks.add(new ReportCheck("no node crashed", crashes.isEmpty(), "" + crashes.size(), crashes));
    Expectations expect = scenario.expect();
    long delivered = checkResult.total(Total.DELIVERED);
    checks.add(
        new ReportCheck(
            "at least " + ReportCheck.number(expect.minDelivered()) + " delivered",
            delivered >= expect.minDelivered(),
            ReportCheck.number(delivered),
            List.of()));
    expect
        .maxFailed()
        .ifPresent(max -> checks.add(atMost(max, checkResult.total(Total.FAILED), " failed")));
    expect
        .maxSuspicions()
        .ifPresent(max -> checks.add(atMost(max, timeSeries.suspicions(), " suspicions")));
    Duration p99 = timeSeries.latency(99);
    expect
        .maxP99()
        .ifPresent(
            max ->
                checks.add(
                    new ReportCheck(
                        "99% confirmed within " + Units.format(max),
                        p99.compareTo(max) <= 0,
                        Units.format(p99),
                        List.of())));
    return checks;
  }

  private static ReportCheck atMost(long max, long found, String what) {
    return new ReportCheck(
        "at most " + ReportCheck.number(max) + what,
        found <= max,
        ReportCheck.number(found),
        List.of());
  }
}
