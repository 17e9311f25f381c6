package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.BenchNetwork;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.List;

/** Messages a second on loopback, on a 256 MiB heap. The cases are the sizes. */
final class ThroughputSuite implements Suite {
  @Override
  public String name() {
    return "throughput";
  }

  @Override
  public List<String> cases() {
    return List.of("64", "1024");
  }

  @Override
  public List<String> systems() {
    List<String> usual = SystemLists.withCompetitors("tactus", "tactus-keyed", "tactus-threads");
    return SystemLists.concat(usual, "tcp-cubic", "packed-tcp", Systems.RAW_UDP);
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-spin", "tcp-nagle");
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    BenchTransport transport = Systems.named(system);
    JvmPair pair =
        harness.pair(
            system,
            BenchNetwork.LOOPBACK,
            Harness.SMALL_HEAP,
            RemoteFlow.warmUp(transport, TrafficPattern.THROUGHPUT, 64));
    for (String size : cases()) {
      if (harness.isSelected(size)) {
        try (RemoteFlow flow =
            RemoteFlow.open(pair, transport, TrafficPattern.THROUGHPUT, Integer.parseInt(size))) {
          harness.record(size, system, flow.flood(harness.leadIn(1), harness.seconds(1)));
        }
      }
    }
  }

  @Override
  public void report(SuiteReport report) {
    BenchResults results = report.results();
    report.bars("throughput", "Thousand messages a second on loopback, by bytes", cases(), 1e-3);
    report.table("thousand messages/s, by bytes", cases(), 1e-3);
    report.target(
        "64 bytes: Tactus / the fastest peer",
        results.median("64", "tactus") / results.highestCompetitor("64"),
        TargetBound.AT_LEAST,
        1.2);
    report.target(
        "1 KiB: Tactus / the better TCP",
        results.median("1024", "tactus")
            / Math.max(results.median("1024", "tcp"), results.median("1024", "tcp-cubic")),
        TargetBound.AT_LEAST,
        1);
    report.target(
        "1 KiB: keyed Tactus / QUIC",
        results.median("1024", "tactus-keyed") / results.median("1024", "quic"),
        TargetBound.AT_LEAST,
        3);
  }
}
