package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.CountSample;
import dev.tactus.bench.load.LatencyStats;
import dev.tactus.bench.load.LoadSender;
import dev.tactus.bench.load.PoissonSchedule;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.BenchNetwork;
import dev.tactus.bench.network.DualHomedLink;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.List;

/** A sender with two interfaces: one is cut, or both pass one bottleneck beside a TCP flow. */
final class MultipathSuite implements Suite {
  private static final String TACTUS = "tactus";
  private static final String MPTCP = "mptcp";
  private static final String WORST_WAIT = "worst-wait";
  private static final List<String> SHARED = List.of("shared/cubic", "shared/bbr");
  private static final int MESSAGES_PER_SECOND = 100;
  private static final int MESSAGE_BYTES = 200;
  private static final double AFTER_CUT_SECONDS = 2;
  private static final double GRACE_SECONDS = 30;
  private static final int FLOOD_BYTES = 1024;
  private static final int SHARED_MEGABITS = 20;

  @Override
  public String name() {
    return "several";
  }

  @Override
  public List<String> cases() {
    return List.of(WORST_WAIT, SHARED.get(0), SHARED.get(1));
  }

  @Override
  public List<String> systems() {
    return List.of(TACTUS, MPTCP);
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    if (harness.isSelected(WORST_WAIT)) {
      // A system may prefer either interface, so each is cut in turn, under a new connection.
      double worstMs = 0;
      for (String device : DualHomedLink.INTERFACES) {
        double waitMs = cut(harness, system, device).maxNs() / 1e6;
        harness.record("cut/" + device, system, waitMs);
        worstMs = Math.max(worstMs, waitMs);
      }
      harness.record(WORST_WAIT, system, worstMs);
    }
    for (String name : SHARED) {
      if (system.equals(TACTUS) && harness.isSelected(name)) {
        besideTcp(harness, name);
      }
    }
  }

  private static LatencyStats cut(Harness harness, String system, String device)
      throws IOException {
    DualHomedLink link = harness.dualHomedLink();
    JvmPair pair = pair(harness, link, system);
    double leadIn = harness.leadIn(3);
    double cutSeconds = harness.fixedSeconds(10);
    PoissonSchedule drawn =
        PoissonSchedule.draw(
            MESSAGES_PER_SECOND, leadIn + cutSeconds + AFTER_CUT_SECONDS, harness.runNumber());
    int first = drawn.dueWithin(leadIn / 2);
    long joinsBefore = link.mptcpJoins();
    try (RemoteFlow flow =
        RemoteFlow.open(
            pair,
            transport(system),
            pair.spec(TrafficPattern.STREAM),
            MESSAGE_BYTES,
            Math.toIntExact(drawn.messages()))) {
      PoissonSchedule schedule = drawn.startingAt(System.nanoTime());
      flow.sender().run(sender -> sender.sendOnSchedule(schedule));
      BenchTime.sleep(leadIn);
      if (system.equals(MPTCP) && link.mptcpJoins() == joinsBefore) {
        throw new IOException("MPTCP opened no second subflow; is net.mptcp.enabled 1?");
      }
      link.cut(device);
      BenchTime.sleep(cutSeconds);
      link.heal();
      LatencyStats waits = flow.receiver().call(end -> end.waits(schedule, first, GRACE_SECONDS));
      flow.verify();
      return waits;
    }
  }

  private static void besideTcp(Harness harness, String name) throws IOException {
    DualHomedLink link = harness.dualHomedLink();
    JvmPair ourPair = pair(harness, link, TACTUS);
    JvmPair tcpPair = pair(harness, link, "tcp");
    BenchTransport tcp = Systems.named(name.endsWith("bbr") ? "tcp" : "tcp-cubic");
    link.link().setBottleneck(SHARED_MEGABITS);
    try (RemoteFlow ours =
            RemoteFlow.open(ourPair, transport(TACTUS), TrafficPattern.BULK, FLOOD_BYTES);
        RemoteFlow theirs = RemoteFlow.open(tcpPair, tcp, TrafficPattern.BULK, FLOOD_BYTES)) {
      theirs.sender().run(LoadSender::flood);
      ours.sender().run(LoadSender::flood);
      BenchTime.sleep(harness.leadIn(3));
      CountSample ourStart = ours.received();
      CountSample theirStart = theirs.received();
      BenchTime.sleep(harness.fixedSeconds(20));
      double theirRate = theirs.received().rateSince(theirStart);
      harness.record(name, TACTUS, share(ours.rateSince(ourStart)));
      harness.record(name, "tcp", share(theirRate));
      theirs.verify();
    }
  }

  private static double share(double messagesPerSecond) {
    return BottleneckSuite.percent(messagesPerSecond * FLOOD_BYTES, SHARED_MEGABITS);
  }

  private static JvmPair pair(Harness harness, DualHomedLink link, String system)
      throws IOException {
    BenchNetwork network = link.link();
    if (system.equals(MPTCP)) {
      network = link.withMptcp();
      link.enableMptcp();
    }
    JvmPair.WarmUp warmUp = RemoteFlow.warmUp(transport(system), TrafficPattern.BULK, FLOOD_BYTES);
    return harness.pair(system, network, Harness.SMALL_HEAP, warmUp);
  }

  private static BenchTransport transport(String system) {
    return system.equals(TACTUS)
        ? Systems.tactus("tactus-keyed").over(DualHomedLink.INTERFACES)
        : Systems.named(system);
  }

  @Override
  public void report(SuiteReport report) {
    BenchResults results = report.results();
    report.table("The worst wait, ms", List.of(WORST_WAIT, "cut/lan", "cut/lan2"), 1);
    report.table("% of 20 Mbit/s", SHARED, 1);
    report.target(
        "worst-wait: Tactus over MPTCP",
        results.median(WORST_WAIT, TACTUS) / results.median(WORST_WAIT, MPTCP),
        TargetBound.AT_MOST,
        0.5);
    for (String name : SHARED) {
      report.target(
          name + ": TCP's share, %", results.median(name, "tcp"), TargetBound.AT_LEAST, 30);
    }
  }
}
