package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.jvm.RemoteObject;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.EchoServer;
import dev.tactus.bench.load.LatencyStats;
import dev.tactus.bench.load.PingClient;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.BenchNetwork;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.List;

/** The round trip of 64 bytes on loopback, in microseconds, with one message under way. */
final class LatencySuite implements Suite {
  private static final int SIZE = 64;

  @Override
  public String name() {
    return "latency";
  }

  @Override
  public List<String> cases() {
    return List.of("p50", "p99");
  }

  @Override
  public List<String> systems() {
    List<String> usual = SystemLists.withCompetitors("tactus", "tactus-spin");
    return SystemLists.concat(usual, "tcp-cubic", Systems.RAW_UDP, "udp-netty", "udp-netty-spin");
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-keyed", "tactus-threads");
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    BenchTransport transport = Systems.named(system);
    JvmPair pair =
        harness.pair(
            system,
            BenchNetwork.LOOPBACK,
            Harness.SMALL_HEAP,
            cold -> exchange(cold, transport, 0, JvmPair.WarmUp.SECONDS));
    LatencyStats trips = exchange(pair, transport, harness.leadIn(1), harness.seconds(1));
    harness.record("p50", system, trips.p50Ns() / 1e3);
    harness.record("p99", system, trips.p99Ns() / 1e3);
  }

  private static LatencyStats exchange(
      JvmPair pair, BenchTransport system, double leadIn, double seconds) throws IOException {
    ConnectionSpec spec = pair.spec(TrafficPattern.ROUND_TRIP);
    try (RemoteObject<EchoServer> echo =
            pair.receiver().open(() -> new EchoServer(system, spec, SIZE));
        RemoteObject<PingClient> pinger =
            pair.sender().open(() -> new PingClient(system, spec, SIZE))) {
      pinger.run(end -> end.start(leadIn, seconds));
      BenchTime.sleep(leadIn + seconds);
      LatencyStats trips = pinger.call(PingClient::waits);
      echo.run(EchoServer::count);
      return trips;
    }
  }

  @Override
  public void report(SuiteReport report) {
    BenchResults results = report.results();
    report.table("round trip, microseconds", cases(), 1);
    report.target(
        "p50: Tactus / the better TCP",
        results.median("p50", "tactus")
            / Math.min(results.median("p50", "tcp"), results.median("p50", "tcp-cubic")),
        TargetBound.AT_MOST,
        1);
    report.target(
        "p50: spinning Tactus / Aeron",
        results.median("p50", "tactus-spin") / results.median("p50", "aeron"),
        TargetBound.AT_MOST,
        1);
  }
}
