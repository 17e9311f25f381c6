package dev.tactus.bench.suites;

import dev.tactus.bench.Pair;
import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.jvm.Call;
import dev.tactus.bench.jvm.Jvm;
import dev.tactus.bench.jvm.Remote;
import dev.tactus.bench.link.Network;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Receiver;
import dev.tactus.bench.load.Sender;
import dev.tactus.bench.load.Transport;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Page;
import dev.tactus.bench.systems.Crowd;
import dev.tactus.bench.systems.Hub;
import dev.tactus.bench.systems.Systems;
import dev.tactus.bench.systems.Tactus;
import java.io.IOException;
import java.util.List;

/** What a node uses when it has nothing to do, and what its bulk send allocates. */
final class Idle implements Suite {
  private static final int SIZE = 64;
  private static final int CROWD = 1000;
  private static final String ALONE = "cpu/1";
  private static final String CROWDED = "cpu/" + CROWD;
  private static final String MEMORY = "bytes-per-peer";
  private static final String ALLOCATION = "allocation";

  /** The period of idle heartbeats, by default. */
  private static final double BEAT_SECONDS = 2.25;

  /** By then the channels have been closed for want of use, and the compiler has done its work. */
  private static final double SETTLED_SECONDS = 25;

  /**
   * Each node of the crowd reserves buffers for its socket, and hardly touches them. With no dead
   * ratio, a full collection leaves no garbage to be counted as live.
   */
  private static final List<String> HEAP =
      List.of("-Xms256m", "-Xmx1g", "-XX:MaxDirectMemorySize=8g", "-XX:MarkSweepDeadRatio=0");

  @Override
  public String name() {
    return "idle";
  }

  @Override
  public List<String> cases() {
    return List.of(ALONE, CROWDED, MEMORY, ALLOCATION);
  }

  @Override
  public List<String> systems() {
    return List.of("tactus");
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-keyed", "tactus-threads", "tcp", "quic", "aeron", "jgroups", "kcp");
  }

  @Override
  public void measure(Rig rig, String system) throws IOException {
    Transport transport = Systems.named(system);
    Pair.WarmUp warmUp = Flow.warmUp(transport, Goal.RATE, SIZE);
    Pair pair = rig.pair(system, Network.LOOPBACK, HEAP, warmUp);
    if (rig.wants(ALLOCATION)) {
      rig.record(ALLOCATION, system, allocation(rig, pair, transport));
    }
    if (rig.wants(ALONE)) {
      rig.record(ALONE, system, alone(rig, pair, transport));
    }
    if (transport instanceof Tactus tactus && (rig.wants(CROWDED) || rig.wants(MEMORY))) {
      // A JVM that has held a thousand nodes stays busier, long after they are gone.
      Pair apart = rig.pair(system + "-crowd", system, Network.LOOPBACK, HEAP, warmUp);
      crowded(rig, apart, system, tactus);
    }
  }

  /** Returns the heap bytes that the whole sending JVM allocates for each message of a flood. */
  private static double allocation(Rig rig, Pair pair, Transport system) throws IOException {
    try (Flow flow = Flow.open(pair, system, Goal.RATE, SIZE)) {
      flow.sender().tell(Sender::flood);
      Clock.sleep(rig.leadIn(0.3));
      Call<Sender, long[]> reading =
          end -> new long[] {end.allocatedBytes(), end.count().messages()};
      long[] before = flow.sender().ask(reading);
      Clock.sleep(rig.seconds(0.5));
      long[] after = flow.sender().ask(reading);
      flow.verify();
      if (after[1] == before[1]) {
        throw new IOException("no message was sent in the measured time");
      }
      return (double) (after[0] - before[0]) / (after[1] - before[1]);
    }
  }

  /** Returns the percent of a core that the busier end uses, after one message. */
  private static double alone(Rig rig, Pair pair, Transport system) throws IOException {
    try (Flow flow = Flow.open(pair, system, Goal.IDLE, SIZE)) {
      flow.receiver().tell(end -> end.finishAt(1));
      flow.sender().tell(end -> end.sendUpTo(1));
      flow.receiver().tell(Receiver::finishedNs);
      return cpuPercent(rig, 2 * BEAT_SECONDS, List.of(pair.sender(), pair.receiver()));
    }
  }

  private static void crowded(Rig rig, Pair pair, String system, Tactus tactus) throws IOException {
    try (Remote<Crowd> crowd = pair.sender().open(() -> new Crowd(tactus, CROWD));
        Remote<Hub> hub = pair.receiver().open(() -> new Hub(tactus))) {
      String[] addresses = crowd.ask(Crowd::addresses);
      long empty = hub.ask(Hub::memoryBytes);
      hub.tell(node -> node.greet(addresses, BEAT_SECONDS));
      double cpu = cpuPercent(rig, SETTLED_SECONDS, List.of(pair.receiver()));
      long full = hub.ask(Hub::memoryBytes);
      hub.tell(Hub::verify);
      rig.record(CROWDED, system, cpu);
      rig.record(MEMORY, system, (double) (full - empty) / CROWD);
    }
  }

  private static double cpuPercent(Rig rig, double leadIn, List<Jvm> jvms) throws IOException {
    Clock.sleep(rig.leadIn(leadIn));
    long startNs = System.nanoTime();
    long[] before = new long[jvms.size()];
    for (int i = 0; i < before.length; i++) {
      before[i] = jvms.get(i).cpuNs();
    }
    Clock.sleep(rig.seconds(2 * BEAT_SECONDS));
    long most = 0;
    for (int i = 0; i < before.length; i++) {
      most = Math.max(most, jvms.get(i).cpuNs() - before[i]);
    }
    return 100.0 * most / (System.nanoTime() - startNs);
  }

  @Override
  public void report(Page page) {
    Figures figures = page.figures();
    page.table("% of a core, by peers", List.of(ALONE, CROWDED), 1);
    page.table("bytes", List.of(MEMORY, ALLOCATION), 1);
    page.target("% of a core with one peer", figures.median(ALONE, "tactus"), Bound.BELOW, 0.2);
    page.target("% of a core with 1,000", figures.median(CROWDED, "tactus"), Bound.BELOW, 2);
    page.target("KiB per idle peer", figures.median(MEMORY, "tactus") / 1024, Bound.BELOW, 16);
    page.target(
        "bytes allocated per message sent", figures.median(ALLOCATION, "tactus"), Bound.BELOW, 1);
  }
}
