package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.jvm.RemoteObject;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.LoadReceiver;
import dev.tactus.bench.load.LoadSender;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.BenchNetwork;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.bench.systems.Systems;
import dev.tactus.bench.systems.TactusTransport;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** The time for each message with ten times the messages, backlog or channels, as a ratio. */
final class ScalingSuite implements Suite {
  private static final int SIZE = 64;
  private static final int MESSAGES = 2_000_000;
  private static final int BACKLOG = 100_000;
  private static final int CHANNELS = 100;
  private static final int LEAD_IN_MESSAGES = 3_000_000;
  private static final int CHANNEL_MESSAGES = 10_000_000;

  /** Far above the backlog, since one channel gets only a part of it. It is taken as needed. */
  private static final long BUFFER_BYTES = 1L << 30;

  private static final List<String> HEAP = List.of("-Xms512m", "-Xmx512m");

  @Override
  public String name() {
    return "scaling";
  }

  @Override
  public List<String> cases() {
    return List.of("messages", "backlog", "channels");
  }

  @Override
  public List<String> systems() {
    return List.of("tactus");
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-keyed");
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    TactusTransport tactus = Systems.tactus(system);
    JvmPair pair =
        harness.pair(
            system,
            BenchNetwork.LOOPBACK,
            HEAP,
            cold -> {
              for (String name : cases()) {
                if (harness.isSelected(name)) {
                  nsPerMessage(cold, tactus, name, 1);
                  nsPerMessage(cold, tactus, name, 10);
                }
              }
            });
    for (String name : cases()) {
      if (harness.isSelected(name)) {
        double once = nsPerMessage(pair, tactus, name, 1);
        double tenfold = nsPerMessage(pair, tactus, name, 10);
        harness.record(name + "/x1", system, once);
        harness.record(name + "/x10", system, tenfold);
        harness.record(name, system, tenfold / once);
      }
    }
  }

  private static double nsPerMessage(JvmPair pair, TactusTransport tactus, String name, int times)
      throws IOException {
    return switch (name) {
      case "messages" -> transfer(pair, tactus, times * MESSAGES);
      case "backlog" ->
          backlog(
              pair,
              tactus.with(node -> node.maxPeerBytes(BUFFER_BYTES).maxNodeBytes(BUFFER_BYTES)),
              times * BACKLOG);
      default -> transfer(pair, tactus.onChannels(times * CHANNELS), CHANNEL_MESSAGES);
    };
  }

  /**
   * Times messages from the first send to the last arrival, on a connection that is up to speed.
   */
  private static double transfer(JvmPair pair, TactusTransport tactus, int messages)
      throws IOException {
    try (RemoteFlow flow = RemoteFlow.open(pair, tactus, TrafficPattern.THROUGHPUT, SIZE)) {
      sendUpTo(flow, LEAD_IN_MESSAGES);
      return (double) sendUpTo(flow, LEAD_IN_MESSAGES + messages) / messages;
    }
  }

  private static long sendUpTo(RemoteFlow flow, long total) throws IOException {
    flow.receiver().run(end -> end.finishAt(total));
    long startNs = flow.sender().call(end -> end.sendUpTo(total));
    long endNs = flow.receiver().call(LoadReceiver::finishedNs);
    flow.verify();
    return endNs - startNs;
  }

  /** Times queueing for an absent peer, and draining once it is there, but not the wait between. */
  private static double backlog(JvmPair pair, TactusTransport tactus, int messages)
      throws IOException {
    ConnectionSpec spec = pair.spec(TrafficPattern.BACKLOG);
    try (RemoteObject<LoadSender> sender =
        pair.sender().open(() -> new LoadSender(tactus, spec, SIZE))) {
      long queueNs =
          sender.call(
              end -> {
                long startNs = end.sendUpTo(messages);
                return System.nanoTime() - startNs;
              });
      try (RemoteObject<LoadReceiver> receiver =
          pair.receiver().open(() -> LoadReceiver.of(tactus, spec, SIZE, messages))) {
        long drainNs = receiver.call(end -> end.finishedNs() - end.firstNs());
        return (double) (queueNs + drainNs) / messages;
      }
    }
  }

  @Override
  public void report(SuiteReport report) {
    report.table(
        "ns per message",
        cases().stream().flatMap(name -> Stream.of(name + "/x1", name + "/x10")).toList(),
        1);
    for (String name : cases()) {
      report.target(
          "ten times the " + name + ": time per message",
          report.results().median(name, "tactus"),
          TargetBound.AT_MOST,
          1.2);
    }
  }
}
