package dev.tactus.bench.suites;

import dev.tactus.bench.Pair;
import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.link.Link;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Count;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Schedule;
import dev.tactus.bench.load.Sender;
import dev.tactus.bench.load.Transport;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Page;
import dev.tactus.bench.systems.Systems;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** Good conduct at a bottleneck: beside a TCP flow, and when more is offered than it carries. */
final class Sharing implements Suite {
  private static final int SIZE = 1024;
  private static final int SHARED_MEGABITS = 20;
  private static final int NARROW_MEGABITS = 5;
  private static final double OVERLOAD = 1.4;
  private static final int BACKLOG_BYTES = 256 << 10;
  private static final String GOODPUT = "overload/goodput";
  private static final String TAKEN = "overload/taken";
  private static final List<String> CONTROLS = List.of("cubic", "bbr");
  private static final List<String> BESIDE_TCP =
      Stream.of(Preset.values()).flatMap(preset -> CONTROLS.stream().map(preset::under)).toList();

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
  public void measure(Rig rig, String system) throws IOException {
    for (Preset preset : Preset.values()) {
      for (String control : CONTROLS) {
        if (rig.wants(preset.under(control))) {
          besideTcp(rig, system, preset, control);
        }
      }
    }
    if (rig.wants(GOODPUT) || rig.wants(TAKEN)) {
      overload(rig, system);
    }
  }

  private static void besideTcp(Rig rig, String system, Preset preset, String control)
      throws IOException {
    Link link = rig.link();
    Pair ourPair = Bulk.pair(rig, link, system);
    Pair tcpPair = Bulk.pair(rig, link, "tcp");
    Transport tactus = Systems.tactus(system).at(preset.prices());
    Transport tcp = Systems.named(control.equals("bbr") ? "tcp" : "tcp-cubic");
    link.narrow(SHARED_MEGABITS);
    try (Flow ours = Flow.open(ourPair, tactus, Goal.BULK, SIZE);
        Flow theirs = Flow.open(tcpPair, tcp, Goal.BULK, SIZE)) {
      theirs.sender().tell(Sender::flood);
      ours.sender().tell(Sender::flood);
      Clock.sleep(rig.leadIn(1.5));
      Count ourStart = ours.received();
      Count theirStart = theirs.received();
      Clock.sleep(rig.seconds(2.5));
      String name = preset.under(control);
      rig.record(
          name, system, Bottleneck.percent(ours.rateSince(ourStart) * SIZE, SHARED_MEGABITS));
      rig.record(
          name, "tcp", Bottleneck.percent(theirs.rateSince(theirStart) * SIZE, SHARED_MEGABITS));
    }
  }

  /** The backlog is small, so that it fills within the lead-in; the default would take minutes. */
  private static void overload(Rig rig, String system) throws IOException {
    Link link = rig.link();
    Pair pair = Bulk.pair(rig, link, system);
    Transport tactus =
        Systems.tactus(system).at(Prices.REALTIME).with(node -> node.maxPeerBytes(BACKLOG_BYTES));
    double offered = OVERLOAD * NARROW_MEGABITS * 1e6 / Byte.SIZE / SIZE;
    link.narrow(NARROW_MEGABITS);
    try (Flow flow = Flow.open(pair, tactus, Goal.BULK, SIZE)) {
      Schedule schedule = new Schedule.Steady(System.nanoTime(), Clock.ns(1 / offered));
      flow.sender().tell(sender -> sender.follow(schedule));
      Clock.sleep(rig.leadIn(1.5));
      Count received = flow.received();
      Count taken = flow.sender().ask(Sender::count);
      Clock.sleep(rig.seconds(1.5));
      rig.record(
          GOODPUT, system, Bottleneck.percent(flow.rateSince(received) * SIZE, NARROW_MEGABITS));
      rig.record(TAKEN, system, 100 * flow.sender().ask(Sender::count).rateSince(taken) / offered);
    }
  }

  @Override
  public void report(Page page) {
    Figures figures = page.figures();
    page.table("% of 20 Mbit/s", BESIDE_TCP, 1);
    page.table("% of 5 Mbit/s; % of what is offered", List.of(GOODPUT, TAKEN), 1);
    for (String name : BESIDE_TCP) {
      double smaller = Math.min(figures.median(name, "tactus"), figures.median(name, "tcp"));
      page.target(name + ": the smaller share, %", smaller, Bound.AT_LEAST, 30);
    }
    page.target("overload: goodput, %", figures.median(GOODPUT, "tactus"), Bound.AT_LEAST, 80);
    page.target(
        "overload: taken from the sender, %", figures.median(TAKEN, "tactus"), Bound.BELOW, 80);
  }
}
