package dev.tactus.bench.durable;

import dev.tactus.BulkSender;
import dev.tactus.Node;
import dev.tactus.SendOptions;
import dev.tactus.bench.Rig;
import dev.tactus.bench.jvm.Jvm;
import dev.tactus.bench.jvm.Remote;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Page;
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

  static void measure(Rig rig) throws IOException {
    Path small = Files.createTempDirectory(rig.scratch(), NAME);
    Path large = Files.createTempDirectory(rig.scratch(), NAME);
    inJvm(rig, small, site -> fill(site, 1));
    rig.record(FILL, NAME, inJvm(rig, large, site -> fill(site, 10)));
    for (int i = 0; i < RESTARTS; i++) {
      rig.record(READY_SMALL, NAME, inJvm(rig, small, site -> site.ask(each -> each.readyMs)));
      rig.record(READY_LARGE, NAME, inJvm(rig, large, site -> site.ask(each -> each.readyMs)));
    }
    rig.record(DRAIN, NAME, inJvm(rig, large, LargeBacklog::drain));
  }

  static void report(Page page) {
    page.table(
        "a backlog of 1 KiB messages, on a 128 MiB heap",
        List.of(FILL, READY_SMALL, READY_LARGE, DRAIN),
        1);
    double ratio =
        page.figures().median(READY_LARGE, NAME) / page.figures().median(READY_SMALL, NAME);
    page.target("time to start with 2 GiB ÷ with a tenth", ratio, Bound.AT_MOST, 1.5);
  }

  private interface Step {
    double take(Remote<Site> site) throws IOException;
  }

  private static double inJvm(Rig rig, Path folder, Step step) throws IOException {
    String path = folder.toString();
    try (Jvm jvm = rig.jvm(NAME, List.of(), HEAP);
        Remote<Site> site = jvm.open(() -> new Site(Path.of(path)))) {
      return step.take(site);
    }
  }

  private static double fill(Remote<Site> site, int tenths) throws IOException {
    long startNs = System.nanoTime();
    for (int i = 0; i < tenths; i++) {
      site.tell(Site::storeTenth);
    }
    return tenths * TENTH * 1e6 / (System.nanoTime() - startNs);
  }

  private static double drain(Remote<Site> site) throws IOException {
    long startNs = System.nanoTime();
    site.tell(Site::letPeerAppear);
    for (int i = 1; i <= 10; i++) {
      long goal = (long) i * TENTH;
      site.tell(each -> each.awaitArrived(goal));
    }
    return 10 * TENTH * 1e6 / (System.nanoTime() - startNs);
  }

  /** The sender, and in the end its peer, on the same heap. */
  private static final class Site implements AutoCloseable {
    final double readyMs;
    private final Numbered messages = new Numbered();

    /** Stands for the absent peer: it is sent to, and never answers. */
    private final DatagramSocket silence = new DatagramSocket(0, InetAddress.getLoopbackAddress());

    private final Node sender;
    private @Nullable Node receiver;

    /** It counts as ready once it has stored a further message. */
    Site(Path folder) throws IOException {
      long startNs = System.nanoTime();
      sender =
          Node.builder("a")
              .peer("b", "127.0.0.1:" + silence.getLocalPort())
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

    void letPeerAppear() {
      Node peer = Node.builder("b").start();
      receiver = peer;
      peer.subscribe("c", message -> messages.check(message.payload()));
      sender.addPeer("b", "127.0.0.1:" + peer.address().getPort());
    }

    /** The rig ends a call that takes too long. */
    void awaitArrived(long goal) throws InterruptedException {
      while (messages.arrived() < goal) {
        Thread.sleep(10);
      }
    }

    @Override
    public void close() {
      sender.close(Duration.ZERO);
      silence.close();
      if (receiver != null) {
        receiver.close();
      }
    }
  }
}
