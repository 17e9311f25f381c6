package dev.tactus.sidecar;

import dev.tactus.Node;
import dev.tactus.sidecar.core.Credentials;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.core.SidecarSettings;
import dev.tactus.sidecar.http.HttpRouter;
import dev.tactus.sidecar.mqtt.MqttBroker;
import dev.tactus.store.Store;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * HTTP and MQTT in front of a node.
 *
 * <p>Threads: all connections and their state belong to the sidecar's own event loop, so no client
 * can delay a heartbeat. The node hands it outcomes and parked streams as tasks. Calls that wait
 * for the node run on one further thread. Any thread may change the credentials or close it; the
 * monitor only makes a second close wait for the first.
 */
public final class Sidecar implements AutoCloseable {
  private static final long STATS_INTERVAL_MS = 500;
  private static final long DRAIN_POLL_MS = 10;

  /** The node's time for its last confirmations, even if clients used up the whole drain. */
  private static final Duration NODE_CLOSE_TIMEOUT = Duration.ofSeconds(1);

  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("tactus-sidecar"), NioIoHandler.newFactory());

  /** For calls that wait on the node, such as reading its ledger. */
  private final ExecutorService blockingExecutor =
      Executors.newSingleThreadExecutor(new DefaultThreadFactory("tactus-sidecar-blocking", true));

  private final EventLoop loop = group.next();
  private final SidecarContext context;
  private final HttpRouter router;
  private final MqttBroker broker;
  private final SidecarMeters meters;
  private InetSocketAddress httpAddress;
  private @Nullable InetSocketAddress mqttAddress;
  private boolean closed;

  private Sidecar(
      Node node,
      @Nullable Store store,
      PrometheusMeterRegistry registry,
      SidecarSettings settings,
      Credentials credentials) {
    context = new SidecarContext(node, store, loop, settings, credentials);
    router = new HttpRouter(context, registry, blockingExecutor);
    broker = new MqttBroker(context);
    meters = new SidecarMeters(registry, node.name());
    httpAddress = settings.http();
  }

  /**
   * Serves a node, takes all of its messages, and closes it in the end.
   *
   * @param store the one that the node has open, if any
   * @param registry the one that the node publishes to
   * @throws IllegalArgumentException if a port is beyond loopback and there is no token
   * @throws IOException if a port cannot be bound
   */
  public static Sidecar start(
      Node node,
      @Nullable Store store,
      PrometheusMeterRegistry registry,
      SidecarSettings settings,
      Credentials credentials)
      throws IOException {
    settings.check(credentials);
    Sidecar sidecar = new Sidecar(node, store, registry, settings, credentials);
    try {
      sidecar.open();
    } catch (IOException | RuntimeException e) {
      sidecar.stopThreads();
      throw e;
    }
    return sidecar;
  }

  private void open() throws IOException {
    meters.open();
    TcpListener http = new TcpListener(context, router::serve, router::closeLongestIdle);
    TcpListener mqtt = new TcpListener(context, broker::serve, () -> false);
    meters.watch("http", http);
    meters.watch("mqtt", mqtt);
    meters.watch(broker);
    if (context.settings.mqtt() != null) {
      mqttAddress = mqtt.bind("MQTT", context.settings.mqtt());
    }
    httpAddress = http.bind("HTTP", context.settings.http());
    loop.scheduleWithFixedDelay(
        () -> meters.update(context.leases.stats()),
        STATS_INTERVAL_MS,
        STATS_INTERVAL_MS,
        TimeUnit.MILLISECONDS);
    context.leases.start();
  }

  public InetSocketAddress httpAddress() {
    return httpAddress;
  }

  public Optional<InetSocketAddress> mqttAddress() {
    return Optional.ofNullable(mqttAddress);
  }

  /** Changes the token for new requests, and the token and TLS identity for new connections. */
  public void setCredentials(Credentials credentials) {
    context.settings.check(credentials);
    context.setCredentials(credentials);
  }

  /**
   * Refuses new messages, and waits up to the drain timeout for unconfirmed sends and for leased
   * messages. Then it closes the node, and tells each client what became of the rest.
   */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    loop.execute(
        () -> {
          context.drain();
          router.drain();
        });
    awaitDrained(context.settings.drainTimeout());
    context.node.close(NODE_CLOSE_TIMEOUT);
    loop.submit(broker::close).syncUninterruptibly();
    stopThreads();
  }

  private void awaitDrained(Duration timeout) {
    CompletableFuture<Boolean> drained = new CompletableFuture<>();
    loop.scheduleWithFixedDelay(
        () -> {
          if (context.forwarder.isIdle() && !context.leases.hasLeases()) {
            drained.complete(true);
          }
        },
        0,
        DRAIN_POLL_MS,
        TimeUnit.MILLISECONDS);
    drained.completeOnTimeout(false, timeout.toNanos(), TimeUnit.NANOSECONDS).join();
  }

  private void stopThreads() {
    group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    blockingExecutor.shutdown();
  }
}
