package dev.tactus.cli.sidecar;

import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.PeerListener;
import dev.tactus.cli.config.SidecarConfig;
import dev.tactus.cli.config.SidecarOptions;
import dev.tactus.cli.logging.NonBlockingLog;
import dev.tactus.cli.node.ManagedNode;
import dev.tactus.sidecar.Sidecar;
import dev.tactus.store.Store;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts a node and its sidecar from a config, and runs them until a signal.
 *
 * <p>Threads: the caller's thread starts and closes both. The JVM handles each signal on a new
 * thread. SIGTERM and SIGINT complete the future that the caller waits on. SIGHUP waits for the
 * start to finish, and then calls the {@link ConfigReloader}.
 */
public final class SidecarLauncher {
  private static final Logger LOG = LoggerFactory.getLogger(SidecarLauncher.class);

  private SidecarLauncher() {}

  /** Returns once SIGTERM or SIGINT has drained the sidecar. */
  public static void run(SidecarConfig.Sources sources, SidecarConfig config) throws IOException {
    try (NonBlockingLog log = NonBlockingLog.open(config.options().logging())) {
      serve(sources, config, log);
      LOG.info("Stopped");
    }
  }

  private static void serve(SidecarConfig.Sources sources, SidecarConfig config, NonBlockingLog log)
      throws IOException {
    SidecarOptions options = config.options();
    CompletableFuture<String> stop = new CompletableFuture<>();
    CompletableFuture<ConfigReloader> started = new CompletableFuture<>();
    SignalHandlers.install("TERM", () -> stop.complete("SIGTERM"));
    SignalHandlers.install("INT", () -> stop.complete("SIGINT"));
    if (!SignalHandlers.install("HUP", () -> started.join().onHangup())) {
      LOG.info("SIGHUP is ignored, as under nohup; changed files are noticed without it");
    }

    PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    NodeBuilder builder = options.builder().meterRegistry(registry).listener(SidecarLauncher::log);
    Store store = options.store();
    if (store != null) {
      builder.store(store);
    }
    try (ManagedNode run = ManagedNode.start(builder, options.node);
        Sidecar sidecar =
            Sidecar.start(run.node(), store, registry, options.settings(), config.credentials());
        ConfigReloader reloader = new ConfigReloader(sources, config, run, sidecar, log)) {
      addMeters(registry, run.node().name(), reloader, log);
      reloader.watchFiles();
      started.complete(reloader);
      announce(run.node(), sidecar, config.credentials().tls() == null ? "" : "s");
      LOG.info("Draining for up to {} on {}", options.drainTimeout, stop.join());
    }
  }

  private static void addMeters(
      MeterRegistry registry, String node, ConfigReloader reloader, NonBlockingLog log) {
    Gauge.builder("tactus.sidecar.config.healthy", () -> reloader.isHealthy() ? 1 : 0)
        .description("0 while the settings in the files are refused, and the old ones stay")
        .tag("node", node)
        .register(registry);
    FunctionCounter.builder("tactus.sidecar.log.lines.dropped", log, NonBlockingLog::droppedLines)
        .description("Lines that were dropped because the log was not read in time")
        .tag("node", node)
        .register(registry);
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
