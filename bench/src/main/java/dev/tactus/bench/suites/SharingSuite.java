package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.CountSample;
import dev.tactus.bench.load.LoadSender;
import dev.tactus.bench.load.SendSchedule;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.LossyLink;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.bench.systems.Systems;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** Fairness at a bottleneck: beside a TCP flow, and when more is offered than it carries. */
final class SharingSuite implements Suite {
  private static final int SIZE = 1024;
  private static final int SHARED_MEGABITS = 20;
  private static final int NARROW_MEGABITS = 5;
  private static final double OVERLOAD = 1.4;
  private static final int BACKLOG_BYTES = 256 << 10;
  private static final String GOODPUT = "overload/goodput";
  private static final String TAKEN = "overload/taken";
  private static final List<String> CONTROLS = List.of("cubic", "bbr");
  private static final List<String> BESIDE_TCP =
      Stream.of(PricePreset.values())
          .flatMap(preset -> CONTROLS.stream().map(preset::caseName))
          .toList();

  @Override
  public String name() {
    return "sharing";
  }

  @Override
  public List<String> cases() {
    return Stream.concat(BESIDE_TCP.stream(), Stream.of(GOODPUT, TAKEN)).toList();
  }

  @Override
  public List<String> systems() {
    return List.of("tactus");
  }

  @Override
  public List<String> extraSystems() {
    return List.of();
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    for (PricePreset preset : PricePreset.values()) {
      for (String control : CONTROLS) {
        if (harness.isSelected(preset.caseName(control))) {
          besideTcp(harness, system, preset, control);
        }
      }
    }
    if (harness.isSelected(GOODPUT) || harness.isSelected(TAKEN)) {
      overload(harness, system);
    }
  }

  private static void besideTcp(Harness harness, String system, PricePreset preset, String control)
      throws IOException {
    LossyLink link = harness.link();
    JvmPair ourPair = BulkSuite.pair(harness, link, system);
    JvmPair tcpPair = BulkSuite.pair(harness, link, "tcp");
    BenchTransport tactus = Systems.tactus(system).at(preset.prices());
    BenchTransport tcp = Systems.named(control.equals("bbr") ? "tcp" : "tcp-cubic");
    link.setBottleneck(SHARED_MEGABITS);
    try (RemoteFlow ours = RemoteFlow.open(ourPair, tactus, TrafficPattern.BULK, SIZE);
        RemoteFlow theirs = RemoteFlow.open(tcpPair, tcp, TrafficPattern.BULK, SIZE)) {
      theirs.sender().run(LoadSender::flood);
      ours.sender().run(LoadSender::flood);
      BenchTime.sleep(harness.leadIn(1.5));
      CountSample ourStart = ours.received();
      CountSample theirStart = theirs.received();
      BenchTime.sleep(harness.seconds(2.5));
      String name = preset.caseName(control);
      harness.record(
          name, system, BottleneckSuite.percent(ours.rateSince(ourStart) * SIZE, SHARED_MEGABITS));
      harness.record(
          name,
          "tcp",
          BottleneckSuite.percent(theirs.rateSince(theirStart) * SIZE, SHARED_MEGABITS));
    }
  }

  /** The backlog is small, so that it fills within the lead-in; the default would take minutes. */
  private static void overload(Harness harness, String system) throws IOException {
    LossyLink link = harness.link();
    JvmPair pair = BulkSuite.pair(harness, link, system);
    BenchTransport tactus =
        Systems.tactus(system).at(Prices.REALTIME).with(node -> node.maxPeerBytes(BACKLOG_BYTES));
    double offered = OVERLOAD * NARROW_MEGABITS * 1e6 / Byte.SIZE / SIZE;
    link.setBottleneck(NARROW_MEGABITS);
    try (RemoteFlow flow = RemoteFlow.open(pair, tactus, TrafficPattern.BULK, SIZE)) {
      SendSchedule schedule = new SendSchedule.Steady(System.nanoTime(), BenchTime.ns(1 / offered));
      flow.sender().run(sender -> sender.sendOnSchedule(schedule));
      BenchTime.sleep(harness.leadIn(1.5));
      CountSample received = flow.received();
      CountSample taken = flow.sender().call(LoadSender::count);
      BenchTime.sleep(harness.seconds(1.5));
      harness.record(
          GOODPUT,
          system,
          BottleneckSuite.percent(flow.rateSince(received) * SIZE, NARROW_MEGABITS));
      harness.record(
          TAKEN, system, 100 * flow.sender().call(LoadSender::count).rateSince(taken) / offered);
    }
  }

  @Override
  public void report(SuiteReport report) {
    BenchResults results = report.results();
    report.table("% of 20 Mbit/s", BESIDE_TCP, 1);
    report.table("% of 5 Mbit/s; % of what is offered", List.of(GOODPUT, TAKEN), 1);
    for (String name : BESIDE_TCP) {
      double smaller = Math.min(results.median(name, "tactus"), results.median(name, "tcp"));
      report.target(name + ": the smaller share, %", smaller, TargetBound.AT_LEAST, 30);
    }
    report.target(
        "overload: goodput, %", results.median(GOODPUT, "tactus"), TargetBound.AT_LEAST, 80);
    report.target(
        "overload: taken from the sender, %",
        results.median(TAKEN, "tactus"), TargetBound.BELOW, 80);
  }
}
