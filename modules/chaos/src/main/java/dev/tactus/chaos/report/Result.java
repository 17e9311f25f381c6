package dev.tactus.chaos.report;

import dev.tactus.chaos.check.Verdict;
import dev.tactus.chaos.check.Verdict.Total;
import dev.tactus.chaos.scenario.Expectations;
import dev.tactus.chaos.scenario.Scenario;
import dev.tactus.chaos.scenario.Step;
import dev.tactus.faults.internal.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * How a run went.
 *
 * @param played the steps at their real times, which a busy machine makes later than planned
 */
public record Result(
    Scenario scenario,
    String network,
    List<Step> played,
    Verdict verdict,
    Charts charts,
    List<String> crashes) {

  /** Returns the guarantees, and then the scenario's own expectations. */
  public List<Check> checks() {
    List<Check> checks = new ArrayList<>(Check.of(verdict));
    checks.add(new Check("no node crashed", crashes.isEmpty(), "" + crashes.size(), crashes));
    Expectations expect = scenario.expect();
    long delivered = verdict.total(Total.DELIVERED);
    checks.add(
        new Check(
            "at least " + Check.number(expect.minDelivered()) + " delivered",
            delivered >= expect.minDelivered(),
            Check.number(delivered),
            List.of()));
    expect
        .maxFailed()
        .ifPresent(most -> checks.add(atMost(most, verdict.total(Total.FAILED), " failed")));
    expect
        .maxSuspicions()
        .ifPresent(most -> checks.add(atMost(most, charts.suspicions(), " suspicions")));
    Duration p99 = charts.latency(99);
    expect
        .maxP99()
        .ifPresent(
            most ->
                checks.add(
                    new Check(
                        "99% confirmed within " + Units.format(most),
                        p99.compareTo(most) <= 0,
                        Units.format(p99),
                        List.of())));
    return checks;
  }

  private static Check atMost(long most, long found, String what) {
    return new Check(
        "at most " + Check.number(most) + what, found <= most, Check.number(found), List.of());
  }
}
