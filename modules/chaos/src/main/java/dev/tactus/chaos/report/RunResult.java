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
import java.util.Optional;

/**
 * The result of a scenario's run.
 *
 * @param executedSteps the steps at their real times, which a busy machine makes later than planned
 * @param interrupted whether a signal ended it before its time
 */
public record RunResult(
    Scenario scenario,
    String network,
    List<TimelineStep> executedSteps,
    CheckResult checkResult,
    RunTimeSeries timeSeries,
    List<String> crashes,
    boolean interrupted) {

  /** Returns the outcome. */
  public CheckSummary summary() {
    return new CheckSummary(checkResult, checks());
  }

  /** Returns the guarantees, and then the scenario's own expectations. */
  public List<ReportCheck> checks() {
    List<ReportCheck> checks = new ArrayList<>(ReportCheck.of(checkResult));
    checks.add(
        new ReportCheck(
            "no node crashed", Verdict.of(crashes.isEmpty()), "" + crashes.size(), crashes));
    Expectations expect = scenario.expect();
    checks.add(delivered(expect.minDelivered()));
    expect
        .maxFailed()
        .map(max -> ReportCheck.atMost(max, checkResult.total(Total.FAILED), "failed"))
        .ifPresent(checks::add);
    expect
        .maxSuspicions()
        .map(max -> ReportCheck.atMost(max, timeSeries.suspicions(), "suspicions"))
        .ifPresent(checks::add);
    expect.maxP99().map(this::latency).ifPresent(checks::add);
    if (interrupted) {
      checks.add(new ReportCheck("played to its end", Verdict.UNDECIDED, "interrupted", List.of()));
    }
    return checks;
  }

  private ReportCheck delivered(long min) {
    ReportCheck check = ReportCheck.atLeast(min, checkResult.total(Total.DELIVERED), "delivered");
    return interrupted && !check.passed()
        ? new ReportCheck(check.name(), Verdict.UNDECIDED, check.actual(), List.of())
        : check;
  }

  private ReportCheck latency(Duration max) {
    Optional<Duration> p99 = timeSeries.latency(99);
    return new ReportCheck(
        "99% confirmed within " + Units.format(max),
        Verdict.of(p99.isPresent() && p99.get().compareTo(max) <= 0),
        p99.map(Units::format).orElse("none was"),
        List.of());
  }
}
