package dev.tactus.bench.suites;

import dev.tactus.bench.Pair;
import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.jvm.Remote;
import dev.tactus.bench.link.Network;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Receiver;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Sender;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Page;
import dev.tactus.bench.systems.Systems;
import dev.tactus.bench.systems.Tactus;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** The time for each message with ten times the messages, backlog or channels, as a ratio. */
final class Scaling implements Suite {
  private static final int SIZE = 64;
  private static final int MESSAGES = 2_000_000;
  private static final int BACKLOG = 100_000;
  private static final int CHANNELS = 100;
  private static final int LEAD_IN_MESSAGES = 3_000_000;
  private static final int CHANNEL_MESSAGES = 10_000_000;

  /** Far above the backlog, since one channel gets only a part of it. It is taken as needed. */
  private static final long ROOM_BYTES = 1L << 30;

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
  public void measure(Rig rig, String system) throws IOException {
    Tactus tactus = Systems.tactus(system);
    Pair pair =
        rig.pair(
            system,
            Network.LOOPBACK,
            HEAP,
            cold -> {
              for (String name : cases()) {
                if (rig.wants(name)) {
                  nsPerMessage(cold, tactus, name, 1);
                  nsPerMessage(cold, tactus, name, 10);
                }
              }
            });
    for (String name : cases()) {
      if (rig.wants(name)) {
        double once = nsPerMessage(pair, tactus, name, 1);
        double tenfold = nsPerMessage(pair, tactus, name, 10);
        rig.record(name + "/x1", system, once);
        rig.record(name + "/x10", system, tenfold);
        rig.record(name, system, tenfold / once);
      }
    }
  }

  private static double nsPerMessage(Pair pair, Tactus tactus, String name, int times)
      throws IOException {
    return switch (name) {
      case "messages" -> transfer(pair, tactus, times * MESSAGES);
      case "backlog" ->
          backlog(
              pair,
              tactus.with(node -> node.maxPeerBytes(ROOM_BYTES).maxNodeBytes(ROOM_BYTES)),
              times * BACKLOG);
      default -> transfer(pair, tactus.onChannels(times * CHANNELS), CHANNEL_MESSAGES);
    };
  }

  /**
   * Times messages from the first send to the last arrival, on a connection that is up to speed.
   */
  private static double transfer(Pair pair, Tactus tactus, int messages) throws IOException {
    try (Flow flow = Flow.open(pair, tactus, Goal.RATE, SIZE)) {
      sendUpTo(flow, LEAD_IN_MESSAGES);
      return (double) sendUpTo(flow, LEAD_IN_MESSAGES + messages) / messages;
    }
  }

  private static long sendUpTo(Flow flow, long total) throws IOException {
    flow.receiver().tell(end -> end.finishAt(total));
    long startNs = flow.sender().ask(end -> end.sendUpTo(total));
    long endNs = flow.receiver().ask(Receiver::finishedNs);
    flow.verify();
    return endNs - startNs;
  }

  /** Times queueing for an absent peer, and draining once it is there, but not the wait between. */
  private static double backlog(Pair pair, Tactus tactus, int messages) throws IOException {
    Route route = pair.route(Goal.BACKLOG);
    try (Remote<Sender> sender = pair.sender().open(() -> new Sender(tactus, route, SIZE))) {
      long queueNs =
          sender.ask(
              end -> {
                long startNs = end.sendUpTo(messages);
                return System.nanoTime() - startNs;
              });
      try (Remote<Receiver> receiver =
          pair.receiver().open(() -> Receiver.of(tactus, route, SIZE, messages))) {
        long drainNs = receiver.ask(end -> end.finishedNs() - end.firstNs());
        return (double) (queueNs + drainNs) / messages;
      }
    }
  }

  @Override
  public void report(Page page) {
    page.table(
        "ns per message",
        cases().stream().flatMap(name -> Stream.of(name + "/x1", name + "/x10")).toList(),
        1);
    for (String name : cases()) {
      page.target(
          "ten times the " + name + ": time per message",
          page.figures().median(name, "tactus"),
          Bound.AT_MOST,
          1.2);
    }
  }
}
