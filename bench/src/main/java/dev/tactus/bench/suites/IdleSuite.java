package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.jvm.ChildJvm;
import dev.tactus.bench.jvm.RemoteCall;
import dev.tactus.bench.jvm.RemoteObject;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.LoadReceiver;
import dev.tactus.bench.load.LoadSender;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.BenchNetwork;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.bench.systems.IdleHub;
import dev.tactus.bench.systems.IdlePeers;
import dev.tactus.bench.systems.Systems;
import dev.tactus.bench.systems.TactusTransport;
import java.io.IOException;
import java.util.List;

/** What a node uses when it has nothing to do, and what its bulk send allocates. */
final class IdleSuite implements Suite {
  private static final int SIZE = 64;
  private static final int PEERS = 1000;
  private static final String ONE_PEER = "cpu/1";
  private static final String MANY_PEERS = "cpu/" + PEERS;
  private static final String MEMORY = "bytes-per-peer";
  private static final String ALLOCATION = "allocation";

  /** The period of idle heartbeats, by default. */
  private static final double HEARTBEAT_SECONDS = 2.25;

  /** By then the channels have been closed for want of use, and the compiler has done its work. */
  private static final double SETTLED_SECONDS = 25;

  /**
   * Each of the idle peers reserves buffers for its socket, and hardly touches them. With no dead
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
    return List.of(ONE_PEER, MANY_PEERS, MEMORY, ALLOCATION);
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
  public void measure(Harness harness, String system) throws IOException {
    BenchTransport transport = Systems.named(system);
    JvmPair.WarmUp warmUp = RemoteFlow.warmUp(transport, TrafficPattern.THROUGHPUT, SIZE);
    JvmPair pair = harness.pair(system, BenchNetwork.LOOPBACK, HEAP, warmUp);
    if (harness.isSelected(ALLOCATION)) {
      harness.record(ALLOCATION, system, allocation(harness, pair, transport));
    }
    if (harness.isSelected(ONE_PEER)) {
      harness.record(ONE_PEER, system, cpuWithOnePeer(harness, pair, transport));
    }
    if (transport instanceof TactusTransport tactus
        && (harness.isSelected(MANY_PEERS) || harness.isSelected(MEMORY))) {
      // A JVM that has held a thousand nodes stays busier, long after they are gone.
      JvmPair apart = harness.pair(system + "-crowd", system, BenchNetwork.LOOPBACK, HEAP, warmUp);
      measureManyPeers(harness, apart, system, tactus);
    }
  }

  /** Returns the heap bytes that the whole sending JVM allocates for each message of a flood. */
  private static double allocation(Harness harness, JvmPair pair, BenchTransport system)
      throws IOException {
    try (RemoteFlow flow = RemoteFlow.open(pair, system, TrafficPattern.THROUGHPUT, SIZE)) {
      flow.sender().run(LoadSender::flood);
      BenchTime.sleep(harness.leadIn(0.3));
      RemoteCall<LoadSender, long[]> reading =
          end -> new long[] {end.allocatedBytes(), end.count().messages()};
      long[] before = flow.sender().call(reading);
      BenchTime.sleep(harness.seconds(0.5));
      long[] after = flow.sender().call(reading);
      flow.verify();
      if (after[1] == before[1]) {
        throw new IOException("no message was sent in the measured time");
      }
      return (double) (after[0] - before[0]) / (after[1] - before[1]);
    }
  }

  /** Returns the percent of a core that the busier end uses, after one message. */
  private static double cpuWithOnePeer(Harness harness, JvmPair pair, BenchTransport system)
      throws IOException {
    try (RemoteFlow flow = RemoteFlow.open(pair, system, TrafficPattern.IDLE, SIZE)) {
      flow.receiver().run(end -> end.finishAt(1));
      flow.sender().run(end -> end.sendUpTo(1));
      flow.receiver().run(LoadReceiver::finishedNs);
      return cpuPercent(harness, 2 * HEARTBEAT_SECONDS, List.of(pair.sender(), pair.receiver()));
    }
  }

  private static void measureManyPeers(
      Harness harness, JvmPair pair, String system, TactusTransport tactus) throws IOException {
    try (RemoteObject<IdlePeers> peers = pair.sender().open(() -> new IdlePeers(tactus, PEERS));
        RemoteObject<IdleHub> hub = pair.receiver().open(() -> new IdleHub(tactus))) {
      String[] addresses = peers.call(IdlePeers::addresses);
      long empty = hub.call(IdleHub::memoryBytes);
      hub.run(node -> node.connectAll(addresses, HEARTBEAT_SECONDS));
      double cpu = cpuPercent(harness, SETTLED_SECONDS, List.of(pair.receiver()));
      long full = hub.call(IdleHub::memoryBytes);
      hub.run(IdleHub::verify);
      harness.record(MANY_PEERS, system, cpu);
      harness.record(MEMORY, system, (double) (full - empty) / PEERS);
    }
  }

  private static double cpuPercent(Harness harness, double leadIn, List<ChildJvm> jvms)
      throws IOException {
    BenchTime.sleep(harness.leadIn(leadIn));
    long startNs = System.nanoTime();
    long[] before = new long[jvms.size()];
    for (int i = 0; i < before.length; i++) {
      before[i] = jvms.get(i).cpuNs();
    }
    BenchTime.sleep(harness.seconds(2 * HEARTBEAT_SECONDS));
    long most = 0;
    for (int i = 0; i < before.length; i++) {
      most = Math.max(most, jvms.get(i).cpuNs() - before[i]);
    }
    return 100.0 * most / (System.nanoTime() - startNs);
  }

  @Override
  public void report(SuiteReport report) {
    BenchResults results = report.results();
    report.table("% of a core, by peers", List.of(ONE_PEER, MANY_PEERS), 1);
    report.table("bytes", List.of(MEMORY, ALLOCATION), 1);
    report.target(
        "% of a core with one peer", results.median(ONE_PEER, "tactus"), TargetBound.BELOW, 0.2);
    report.target(
        "% of a core with 1,000", results.median(MANY_PEERS, "tactus"), TargetBound.BELOW, 2);
    report.target(
        "KiB per idle peer", results.median(MEMORY, "tactus") / 1024, TargetBound.BELOW, 16);
    report.target(
        "bytes allocated per message sent",
        results.median(ALLOCATION, "tactus"),
        TargetBound.BELOW,
        1);
  }
}
