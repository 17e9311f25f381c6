package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.LossyLink;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.List;

/** Megabytes a second over the link, with no bottleneck. The cases are the loss in percent. */
final class BulkSuite implements Suite {
  static final int SIZE = 16 << 10;

  private static final int WARM_UP_LOSS = 1;

  @Override
  public String name() {
    return "bulk";
  }

  @Override
  public List<String> cases() {
    return List.of("0", "1", "5");
  }

  @Override
  public List<String> systems() {
    return SystemLists.withCompetitors("tactus");
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-keyed", "tactus-threads", "tcp-cubic");
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    for (String loss : cases()) {
      if (harness.isSelected(loss)) {
        harness.record(
            loss, system, bytesPerSecond(harness, system, Integer.parseInt(loss), 0) / 1e6);
      }
    }
  }

  /** Returns a system's JVMs on the link, which must be clean if they are new. */
  static JvmPair pair(Harness harness, LossyLink link, String system) throws IOException {
    return harness.pair(system, link, Harness.SMALL_HEAP, pair -> warm(pair, link, system));
  }

  /** The link loses packets, or the code for that would be compiled while it is measured. */
  private static void warm(JvmPair pair, LossyLink link, String system) throws IOException {
    try (RemoteFlow flow =
        RemoteFlow.open(pair, Systems.named(system), TrafficPattern.BULK, SIZE)) {
      link.setLoss(WARM_UP_LOSS);
      flow.flood(0, JvmPair.WarmUp.SECONDS);
      link.setLoss();
    }
  }

  /** Returns the goodput of a new connection. A bottleneck of 0 megabits is none. */
  static double bytesPerSecond(Harness harness, String system, int loss, int megabits)
      throws IOException {
    LossyLink link = harness.link();
    try (RemoteFlow flow =
        RemoteFlow.open(
            pair(harness, link, system), Systems.named(system), TrafficPattern.BULK, SIZE)) {
      if (megabits > 0) {
        link.setBottleneck(megabits);
      }
      link.setLoss(loss);
      double rate = flow.flood(harness.leadIn(1), harness.seconds(1.5));
      link.setLoss();
      return rate * SIZE;
    }
  }

  @Override
  public void report(SuiteReport report) {
    BenchResults results = report.results();
    report.bars("bulk", "MB/s over a 20 ms round trip, by loss in percent", cases(), 1);
    report.table("MB/s, by loss in %", cases(), 1);
    for (String loss : List.of("1", "5")) {
      report.target(
          loss + "% loss: Tactus / TCP with BBR",
          results.median(loss, "tactus") / results.median(loss, "tcp"),
          TargetBound.AT_LEAST,
          1);
    }
  }
}
