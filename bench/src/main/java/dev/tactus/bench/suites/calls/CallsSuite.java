package dev.tactus.bench.suites.calls;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.jvm.RemoteObject;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.LatencyStats;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.BenchNetwork;
import dev.tactus.bench.network.LossyLink;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Encrypted calls of 1 KiB each way: their time on the link, their rate, and a failing replica. */
public final class CallsSuite implements Suite {
  private static final int PER_SECOND = 200;
  private static final int WARM_UP_PER_SECOND = 3000;
  private static final int AT_ONCE = 64;
  private static final double ROUND_TRIP_MS = 20;
  private static final String GRPC = "grpc";
  private static final String RATE = "rate/loopback";
  private static final List<String> TIMES = List.of("p50/0", "p99/0", "p50/5", "p99/5");
  private static final List<String> FAULTS = List.of("stalled", "cut");
  private static final Map<String, TactusCalls> TACTUS =
      Map.of("tactus", new TactusCalls("balanced"), "tactus-realtime", new TactusCalls("realtime"));

  @Override
  public String name() {
    return "calls";
  }

  @Override
  public List<String> cases() {
    return Stream.of(TIMES, List.of(RATE), replicaCases()).flatMap(List::stream).toList();
  }

  @Override
  public List<String> systems() {
    return List.of("tactus", "tactus-realtime", GRPC);
  }

  @Override
  public void measure(Harness harness, String name) throws IOException {
    TactusCalls tactus = TACTUS.get(name);
    CallSystem system = tactus == null ? new GrpcCalls() : tactus;
    for (int loss : new int[] {0, 5}) {
      if (harness.isSelected("p50/" + loss) || harness.isSelected("p99/" + loss)) {
        JvmPair pair = onLink(harness, name, system);
        double seconds = harness.seconds(loss == 0 ? 2 : 8);
        LatencyStats times = paced(harness, pair, system, loss, PER_SECOND, seconds);
        harness.record("p50/" + loss, name, times.p50Ns() / BenchTime.MS);
        harness.record("p99/" + loss, name, times.p99Ns() / BenchTime.MS);
      }
    }
    if (harness.isSelected(RATE)) {
      JvmPair pair =
          harness.pair(
              name + "-loopback",
              "tactus",
              BenchNetwork.LOOPBACK,
              Harness.SMALL_HEAP,
              cold -> rate(cold, system, 0, JvmPair.WarmUp.SECONDS));
      harness.record(RATE, name, rate(pair, system, harness.leadIn(0.5), harness.seconds(1.5)));
    }
    for (String fault : FAULTS) {
      if (name.equals("tactus")
          && tactus != null
          && (harness.isSelected(fault + "/p99") || harness.isSelected(fault + "/requests"))) {
        failOneReplica(harness, onLink(harness, name, system), tactus, fault);
      }
    }
  }

  private static JvmPair onLink(Harness harness, String name, CallSystem system)
      throws IOException {
    return harness.pair(
        name,
        "tactus",
        harness.link(),
        Harness.SMALL_HEAP,
        cold -> paced(harness, cold, system, 1, WARM_UP_PER_SECOND, JvmPair.WarmUp.SECONDS));
  }

  /** The warm-up, which is the faster, has no lead-in. */
  @SuppressWarnings("try") // The server only has to be there.
  private static LatencyStats paced(
      Harness harness, JvmPair pair, CallSystem system, int loss, int perSecond, double seconds)
      throws IOException {
    LossyLink link = harness.link();
    ConnectionSpec spec = pair.spec(TrafficPattern.ROUND_TRIP);
    double leadIn = perSecond == PER_SECOND ? harness.leadIn(1.5) : 0;
    long seed = harness.runNumber();
    try (RemoteObject<AutoCloseable> server = pair.receiver().open(() -> system.serve(spec));
        RemoteObject<CallLoad> load =
            pair.sender().open(() -> new CallLoad(system.connect(spec)))) {
      link.setLoss(loss);
      return load.call(client -> client.paced(perSecond, leadIn, seconds, seed));
    }
  }

  @SuppressWarnings("try") // The server only has to be there.
  private static double rate(JvmPair pair, CallSystem system, double leadIn, double seconds)
      throws IOException {
    ConnectionSpec spec = pair.spec(TrafficPattern.ROUND_TRIP);
    try (RemoteObject<AutoCloseable> server = pair.receiver().open(() -> system.serve(spec));
        RemoteObject<CallLoad> load =
            pair.sender().open(() -> new CallLoad(system.connect(spec)))) {
      return load.call(client -> client.rate(AT_ONCE, leadIn, seconds));
    }
  }

  /** The replica that is asked most fails just as the measured calls begin. */
  private static void failOneReplica(
      Harness harness, JvmPair pair, TactusCalls system, String fault) throws IOException {
    LossyLink link = harness.link();
    List<ConnectionSpec> specs = new ArrayList<>();
    for (int lane = 0; lane < Replicas.NAMES.size(); lane++) {
      specs.add(ConnectionSpec.in(link, lane, TrafficPattern.ROUND_TRIP));
    }
    double leadIn = harness.leadIn(1.5);
    double seconds = harness.seconds(3);
    long seed = harness.runNumber();
    try (RemoteObject<Replicas> replicas = pair.receiver().open(() -> new Replicas(system, specs));
        RemoteObject<CallLoad> load =
            pair.sender().open(() -> new CallLoad(new Replicas.Client(system, specs)))) {
      load.run(client -> client.paced(PER_SECOND, 0, leadIn, seed));
      load.run(CallsSuite::takeRequestsPerCall);
      int busiest = replicas.call(Replicas::takeBusiest);
      if (fault.equals("cut")) {
        link.setLoss(
            IntStream.range(0, specs.size()).map(lane -> lane == busiest ? 100 : 0).toArray());
      } else {
        replicas.run(all -> all.stall(busiest));
      }
      LatencyStats times = load.call(client -> client.paced(PER_SECOND, 0, seconds, seed));
      harness.record(fault + "/p99", "tactus", times.p99Ns() / BenchTime.MS);
      harness.record(fault + "/requests", "tactus", load.call(CallsSuite::takeRequestsPerCall));
    }
  }

  private static double takeRequestsPerCall(CallLoad load) {
    return ((Replicas.Client) load.client).takeRequestsPerCall();
  }

  private static List<String> replicaCases() {
    return FAULTS.stream()
        .flatMap(fault -> Stream.of(fault + "/p99", fault + "/requests"))
        .toList();
  }

  @Override
  public void report(SuiteReport report) {
    BenchResults results = report.results();
    report.table("ms, by percentile / loss in %", TIMES, 1);
    report.table("thousand calls/s", List.of(RATE), 1e-3);
    report.table("one of three replicas fails: ms, and requests for each call", replicaCases(), 1);
    for (String name : List.of("tactus", "tactus-realtime")) {
      report.target(
          "p99 at 5% loss: " + name + " / gRPC",
          ratio(results, "p99/5", name),
          TargetBound.AT_MOST,
          0.5);
      report.target(
          "p50 without loss: " + name + " / gRPC",
          ratio(results, "p50/0", name),
          TargetBound.AT_MOST,
          1.05);
      report.target(
          "rate: " + name + " / gRPC", ratio(results, RATE, name), TargetBound.AT_LEAST, 1);
    }
    for (String fault : FAULTS) {
      report.target(
          "a replica is " + fault + ": p99 in round trips",
          results.median(fault + "/p99", "tactus") / ROUND_TRIP_MS,
          TargetBound.BELOW,
          3);
      report.target(
          "a replica is " + fault + ": requests for each call",
          results.median(fault + "/requests", "tactus"),
          TargetBound.AT_MOST,
          1.1);
    }
  }

  private static double ratio(BenchResults results, String name, String system) {
    return results.median(name, system) / results.median(name, GRPC);
  }
}
