package dev.tactus.cli.sidecar;

import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.PeerListener;
import dev.tactus.cli.node.NodeRun;
import dev.tactus.sidecar.Sidecar;
import dev.tactus.store.Store;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs a node with HTTP and MQTT in front of it, until a signal ends it. */
@Command(
    name = "sidecar",
    description = "Serves a node to local programs over HTTP and MQTT.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Each flag is also a key in the config file (key-file: ...) and a variable",
      "(TACTUS_KEY_FILE). Flags win over variables, and variables over the file.",
      "SIGHUP reloads peers, prices and keys. SIGTERM drains.",
      "",
      "Example:",
      "  tactus sidecar --name a --bind 127.0.0.1:7400 --peer b=127.0.0.1:7401"
    })
public final class SidecarCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(SidecarCommand.class);

  @Spec CommandSpec spec;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "A YAML config file; or set TACTUS_CONFIG.")
  @Nullable Path file;

  @Option(names = "--check", description = "Checks the settings and their files, and exits.")
  boolean check;

  /** Declares the flags. {@link Config} reads those that were given from the parse result. */
  @Mixin SidecarOptions flags;

  @Override
  public Integer call() throws IOException {
    Config.Sources sources =
        new Config.Sources(file, System.getenv(), spec.commandLine().getParseResult());
    Config config = Config.load(sources);
    if (check) {
      spec.commandLine().getOut().print(Summary.of(config));
      spec.commandLine().getOut().flush();
    } else {
      run(sources, config);
    }
    return 0;
  }

  private static void run(Config.Sources sources, Config config) throws IOException {
    SidecarOptions options = config.options();
    options.logging().apply();
    CompletableFuture<String> stop = new CompletableFuture<>();
    CompletableFuture<Reloader> reloader = new CompletableFuture<>();
    Signals.on("TERM", () -> stop.complete("SIGTERM"));
    Signals.on("INT", () -> stop.complete("SIGINT"));
    Signals.on("HUP", () -> reloader.join().reload());

    PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    NodeBuilder builder = options.builder().meterRegistry(registry).listener(SidecarCommand::log);
    Store store = options.store();
    if (store != null) {
      builder.store(store);
    }
    try (NodeRun run = NodeRun.start(builder, options.node.report);
        Sidecar sidecar =
            Sidecar.start(run.node(), store, registry, options.settings(), config.credentials())) {
      reloader.complete(new Reloader(sources, config, run.node(), sidecar));
      announce(run.node(), sidecar, config.credentials().tls() == null ? "" : "s");
      LOG.info("Draining for up to {} on {}", options.drainTimeout, stop.join());
    }
    LOG.info("Stopped");
  }

  private static void announce(Node node, Sidecar sidecar, String secure) {
    LOG.info(
        "'{}' is ready: udp://{} http{}://{}{}",
        node.name(),
        NetUtil.toSocketAddressString(node.address()),
        secure,
        NetUtil.toSocketAddressString(sidecar.httpAddress()),
        sidecar
            .mqttAddress()
            .map(address -> " mqtt" + secure + "://" + NetUtil.toSocketAddressString(address))
            .orElse(""));
  }

  private static void log(String peer, PeerListener.Event event) {
    LOG.info("Peer '{}': {}", peer, event.name().toLowerCase(Locale.ROOT));
  }
}
