package dev.tactus.sim.budget;

import static dev.tactus.sim.budget.MeteredLink.DAY;
import static dev.tactus.sim.budget.MeteredLink.HOUR;
import static dev.tactus.sim.budget.MeteredLink.waitMs;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.TrackedMessage;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A budget of 50 MB a month, on a link with 2% loss and about six outages a day. An alarm comes
 * every ten minutes, and logs make up the rest of the load. CI runs a day, with a day's share.
 */
class BudgetMonthTest {
  private static final int ALARM_BYTES = 100;
  private static final int LOG_BYTES = 1000;

  private record Result(MeteredLink link, Flow alarms, Flow logs) {}

  @Test
  void aDay() {
    check(1);
  }

  @Test
  @Tag("slow")
  void aMonth() {
    check(31);
  }

  private static void check(int days) {
    long budget = 50_000_000L * days / 31;
    Result fitting = run(days, budget, 0.6 * budget);
    fitting.logs.stop();
    fitting.link.world.settle(2 * HOUR);
    assertThat(fitting.link.worstPeriodBytes()).isLessThanOrEqualTo(budget);
    assertThat(fitting.logs.messages()).allMatch(TrackedMessage::succeeded);
    assertThat(fitting.alarms.messages()).allMatch(TrackedMessage::succeeded);

    Result excessive = run(days, budget, 2.0 * budget);
    assertThat(excessive.link.worstPeriodBytes()).isBetween((long) (0.85 * budget), budget);
    assertThat(waitMs(excessive.alarms, 0.5)).isLessThan(1.1 * waitMs(fitting.alarms, 0.5));
    assertThat(waitMs(excessive.alarms, 0.8)).isLessThan(1.1 * waitMs(fitting.alarms, 0.8));
    assertThat(excessive.logs.messages()).allMatch(log -> log.failure() == null);
    assertThat(excessive.link.device.warnings()).anyMatch(line -> line.contains("'logs' waits"));
  }

  /** The load is payload. Headers, acks and heartbeats come on top of it. */
  private static Result run(int days, long budget, double loadBytes) {
    MeteredLink link = new MeteredLink(budget, days * DAY, "delay=50ms,loss=2%");
    link.outagesEvery(4 * HOUR);
    double alarmsPerSecond = 1.0 / 600;
    double logBytesPerSecond = loadBytes / days / 86_400 - alarmsPerSecond * ALARM_BYTES;
    Flow alarms = link.up("alarms", Prices.REALTIME, ALARM_BYTES).poisson(alarmsPerSecond);
    Flow logs = link.up("logs", Prices.METERED, LOG_BYTES).budget(Long.MAX_VALUE);
    logs.poisson(logBytesPerSecond / LOG_BYTES);
    link.world.runFor(days * DAY);
    alarms.stop();
    System.out.printf(
        "  %.2f MB offered, %.2f MB of logs delivered, %.2f MB billed, %.2f MB in the ledger%n"
            + "  alarms wait %.0f, %.0f and %.0f ms at p50, p80 and p90; logs %.0f ms at p50%n",
        loadBytes / 1e6,
        MeteredLink.deliveredBytes(logs) / 1e6,
        link.billedBytes() / 1e6,
        link.report().spentBytes() / 1e6,
        waitMs(alarms, 0.5),
        waitMs(alarms, 0.8),
        waitMs(alarms, 0.9),
        waitMs(logs, 0.5));
    return new Result(link, alarms, logs);
  }
}
