package dev.tactus.chaos.run;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.ClusterKey;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.PeerLedger;
import dev.tactus.chaos.scenario.Scenario.Member;
import dev.tactus.chaos.workload.Workload;
import dev.tactus.model.Prices;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The process of a scenario's node. It reads its {@link Orders} as one line of JSON, so that no
 * name or key is on a command line, and then the words {@code load} and {@code drain}. It reports
 * on standard output, and closes on SIGTERM or at the end of its input.
 */
public final class NodeMain {
  static final ObjectMapper JSON = new ObjectMapper().addMixIn(Prices.class, PricesJson.class);

  private NodeMain() {}

  /** All that a node needs to know. */
  public record Orders(
      Member member,
      String bind,
      Map<String, String> peers,
      String key,
      long seed,
      String history,
      String dataDir,
      long drainMs) {}

  /** Takes no arguments. */
  public static void main(String[] args) throws IOException {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    Orders orders = JSON.readValue(in.readLine(), Orders.class);
    Workload workload = start(orders);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> close(workload)));
    ScheduledExecutorService reporter = Executors.newSingleThreadScheduledExecutor();
    reporter.scheduleWithFixedDelay(() -> report(workload), 0, 500, TimeUnit.MILLISECONDS);
    ExecutorService driver = Executors.newSingleThreadExecutor();
    AtomicBoolean loading = new AtomicBoolean(true);
    for (String order = in.readLine(); order != null; order = in.readLine()) {
      if (order.equals("load")) {
        driver.execute(() -> workload.send(loading::get));
      } else {
        loading.set(false);
        driver.execute(
            () -> {
              workload.drain(Duration.ofMillis(orders.drainMs()));
              report(workload);
              System.out.println("drained");
            });
      }
    }
    System.exit(0);
  }

  private static Workload start(Orders orders) throws IOException {
    Member member = orders.member();
    NodeBuilder builder =
        Node.builder(member.name())
            .bind(orders.bind())
            .key(ClusterKey.parse(orders.key()))
            .prices(member.prices());
    orders.peers().forEach(builder::peer);
    return new Workload(
        builder,
        new Workload.Settings(
            member.name(),
            member.strategy(),
            member.load(),
            orders.seed(),
            Path.of(orders.history()),
            member.store() ? Path.of(orders.dataDir()) : null));
  }

  private static void report(Workload workload) {
    Workload.Progress now = workload.progress();
    System.out.println("progress " + now.sent() + " " + now.open() + " " + now.delivered());
    if (workload.node().ledger().peers().values().stream()
        .allMatch(peer -> peer.state() == PeerLedger.State.UP)) {
      System.out.println("connected");
    }
  }

  private static void close(Workload workload) {
    try {
      workload.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
