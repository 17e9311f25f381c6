package dev.tactus.chaos.run;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.Budget;
import dev.tactus.ClusterKey;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.PeerLedger;
import dev.tactus.chaos.scenario.Scenario.Member;
import dev.tactus.chaos.workload.ChaosWorkload;
import dev.tactus.model.Prices;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The process of a scenario's node. It reads its {@link Config} as one line of JSON, so that no
 * name or key is on a command line, and then the commands {@code load} and {@code drain}. It
 * reports on standard output, and closes on SIGTERM or at the end of its input.
 *
 * <p>Threads: the main thread reads commands, and queues them on one executor that sends and
 * drains. An atomic flag ends the sending. Another executor prints progress, and a shutdown hook
 * closes the workload.
 */
public final class NodeMain {
  static final ObjectMapper JSON = new ObjectMapper().addMixIn(Prices.class, PricesJson.class);

  private NodeMain() {}

  /** All that a node needs to know. Its links are at its hosts, in their order. */
  public record Config(
      Member member,
      String bind,
      List<String> hosts,
      Map<String, String> peers,
      String key,
      long seed,
      String history,
      String dataDir,
      long drainMs,
      String clock) {}

  /** Takes no arguments. */
  public static void main(String[] args) throws IOException {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    Config config = JSON.readValue(in.readLine(), Config.class);
    ChaosWorkload workload = start(config);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> close(workload)));
    ScheduledExecutorService reporter = Executors.newSingleThreadScheduledExecutor();
    reporter.scheduleWithFixedDelay(() -> report(workload), 0, 500, TimeUnit.MILLISECONDS);
    ExecutorService driver = Executors.newSingleThreadExecutor();
    AtomicBoolean loading = new AtomicBoolean(true);
    for (String command = in.readLine(); command != null; command = in.readLine()) {
      if (command.equals("load")) {
        driver.execute(() -> workload.send(loading::get));
      } else {
        loading.set(false);
        driver.execute(
            () -> {
              workload.drain(Duration.ofMillis(config.drainMs()));
              report(workload);
              System.out.println("drained");
            });
      }
    }
    System.exit(0);
  }

  private static ChaosWorkload start(Config config) throws IOException {
    Member member = config.member();
    NodeBuilder builder =
        Node.builder(member.name())
            .bind(config.bind())
            .key(ClusterKey.parse(config.key()))
            .prices(member.prices());
    for (int i = 0; i < member.links().size(); i++) {
      builder.link(member.links().get(i).at(config.hosts().get(i)));
    }
    config.peers().forEach(builder::peer);
    return new ChaosWorkload(
        builder,
        new ChaosWorkload.Settings(
            member.name(),
            new ChaosWorkload.NodeTerms(
                member.strategy(),
                null,
                member.budget() == null ? null : Budget.parse(member.budget())),
            member.load(),
            config.seed(),
            Path.of(config.history()),
            member.store() ? Path.of(config.dataDir()) : null,
            config.clock()));
  }

  private static void report(ChaosWorkload workload) {
    ChaosWorkload.Progress now = workload.progress();
    System.out.println("progress " + now.sent() + " " + now.open() + " " + now.delivered());
    if (workload.node().ledger().peers().values().stream()
        .allMatch(peer -> peer.state() == PeerLedger.State.UP)) {
      System.out.println("connected");
    }
  }

  private static void close(ChaosWorkload workload) {
    try {
      workload.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
