package dev.tactus.bench.suites.durable;

import dev.tactus.BulkSender;
import dev.tactus.Node;
import dev.tactus.SendOptions;
import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.jvm.ChildJvm;
import dev.tactus.bench.jvm.RemoteObject;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.store.Store;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** 2 GiB for an absent peer on a heap of 128 MiB: filled, opened by new JVMs, and drained. */
final class LargeBacklog {
  static final String NAME = "backlog";

  private static final List<String> HEAP = List.of("-Xms128m", "-Xmx128m");
  private static final int TENTH = (2 << 20) / 10 + 1;
  private static final int RESTARTS = 3;
  private static final String READY_SMALL = "ms to start, 0.2 GiB";
  private static final String READY_LARGE = "ms to start, 2 GiB";
  private static final String FILL = "thousand stored a second";
  private static final String DRAIN = "thousand drained a second";

  private LargeBacklog() {}

  static void measure(Harness harness) throws IOException {
    Path small = Files.createTempDirectory(harness.scratch(), NAME);
    Path large = Files.createTempDirectory(harness.scratch(), NAME);
    inJvm(harness, small, nodes -> fill(nodes, 1));
    harness.record(FILL, NAME, inJvm(harness, large, nodes -> fill(nodes, 10)));
    for (int i = 0; i < RESTARTS; i++) {
      harness.record(
          READY_SMALL, NAME, inJvm(harness, small, nodes -> nodes.call(each -> each.readyMs)));
      harness.record(
          READY_LARGE, NAME, inJvm(harness, large, nodes -> nodes.call(each -> each.readyMs)));
    }
    harness.record(DRAIN, NAME, inJvm(harness, large, LargeBacklog::drain));
  }

  static void report(SuiteReport report) {
    report.table(
        "a backlog of 1 KiB messages, on a 128 MiB heap",
        List.of(FILL, READY_SMALL, READY_LARGE, DRAIN),
        1);
    double ratio =
        report.results().median(READY_LARGE, NAME) / report.results().median(READY_SMALL, NAME);
    report.target("time to start with 2 GiB ÷ with a tenth", ratio, TargetBound.AT_MOST, 1.5);
  }

  private interface Step {
    double measure(RemoteObject<BacklogNodes> nodes) throws IOException;
  }

  private static double inJvm(Harness harness, Path folder, Step step) throws IOException {
    String path = folder.toString();
    try (ChildJvm jvm = harness.jvm(NAME, List.of(), HEAP);
        RemoteObject<BacklogNodes> nodes = jvm.open(() -> new BacklogNodes(Path.of(path)))) {
      return step.measure(nodes);
    }
  }

  private static double fill(RemoteObject<BacklogNodes> nodes, int tenths) throws IOException {
    long startNs = System.nanoTime();
    for (int i = 0; i < tenths; i++) {
      nodes.run(BacklogNodes::storeTenth);
    }
    return tenths * TENTH * 1e6 / (System.nanoTime() - startNs);
  }

  private static double drain(RemoteObject<BacklogNodes> nodes) throws IOException {
    long startNs = System.nanoTime();
    nodes.run(BacklogNodes::startPeer);
    for (int i = 1; i <= 10; i++) {
      long pattern = (long) i * TENTH;
      nodes.run(each -> each.awaitArrived(pattern));
    }
    return 10 * TENTH * 1e6 / (System.nanoTime() - startNs);
  }

  /** The sender, and in the end its peer, on the same heap. */
  private static final class BacklogNodes implements AutoCloseable {
    final double readyMs;
    private final SequencedMessages messages = new SequencedMessages();

    /** Stands for the absent peer: it is sent to, and never answers. */
    private final DatagramSocket absentPeer =
        new DatagramSocket(0, InetAddress.getLoopbackAddress());

    private final Node sender;
    private @Nullable Node receiver;

    /** It counts as ready once it has stored a further message. */
    BacklogNodes(Path folder) throws IOException {
      long startNs = System.nanoTime();
      sender =
          Node.builder("a")
              .peer("b", "127.0.0.1:" + absentPeer.getLocalPort())
              .store(Store.at(folder))
              .start();
      sender.send("b", "ready", new byte[0], SendOptions.DEFAULT.untilStored()).join();
      readyMs = (System.nanoTime() - startNs) / 1e6;
    }

    void storeTenth() {
      BulkSender bulk = sender.bulk("b", "c", SendOptions.DEFAULT.untilStored());
      for (int i = 0; i < TENTH; i++) {
        bulk.send(messages.next());
      }
      bulk.flush().join();
    }

    void startPeer() {
      Node peer = Node.builder("b").start();
      receiver = peer;
      peer.subscribe("c", message -> messages.check(message.payload()));
      sender.addPeer("b", "127.0.0.1:" + peer.address().getPort());
    }

    /** The harness ends a call that takes too long. */
    void awaitArrived(long pattern) throws InterruptedException {
      while (messages.arrived() < pattern) {
        Thread.sleep(10);
      }
    }

    @Override
    public void close() {
      sender.close(Duration.ZERO);
      absentPeer.close();
      if (receiver != null) {
        receiver.close();
      }
    }
  }
}
