package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import java.io.IOException;
import java.util.List;

/** Bulk through 100 Mbit/s, as goodput in percent of that. The cases are the loss in percent. */
final class BottleneckSuite implements Suite {
  private static final int MEGABITS = 100;

  @Override
  public String name() {
    return "bottleneck";
  }

  @Override
  public List<String> cases() {
    return List.of("1", "5");
  }

  @Override
  public List<String> systems() {
    return List.of("tactus", "tcp");
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-keyed", "tcp-cubic", "quic", "aeron", "jgroups", "kcp");
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    for (String loss : cases()) {
      if (harness.isSelected(loss)) {
        double goodput =
            BulkSuite.bytesPerSecond(harness, system, Integer.parseInt(loss), MEGABITS);
        harness.record(loss, system, percent(goodput, MEGABITS));
      }
    }
  }

  /** Returns how much of a bottleneck so many bytes a second fill. */
  static double percent(double bytesPerSecond, int megabits) {
    return 100 * bytesPerSecond * Byte.SIZE / (megabits * 1e6);
  }

  @Override
  public void report(SuiteReport report) {
    report.table("% of 100 Mbit/s, by loss in %", cases(), 1);
    for (String loss : cases()) {
      report.target(
          loss + "% loss: % of the bottleneck",
          report.results().median(loss, "tactus"),
          TargetBound.AT_LEAST,
          80);
    }
  }
}
