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

/** HTTP and MQTT in front of a node. It has its own loop, so no client can delay a heartbeat. */
public final class Sidecar implements AutoCloseable {
  private static final long TIDY_MS = 500;
  private static final long DRAIN_LOOK_MS = 10;

  /** The node's time for its last confirmations, even if clients used up the whole drain. */
  private static final Duration LAST_WORDS = Duration.ofSeconds(1);

  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("tactus-sidecar"), NioIoHandler.newFactory());

  /** For calls that wait on the node, such as reading its ledger. */
  private final ExecutorService errands =
      Executors.newSingleThreadExecutor(new DefaultThreadFactory("tactus-errands", true));

  private final EventLoop loop = group.next();
  private final SidecarContext hub;
  private final HttpRouter api;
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
    hub = new SidecarContext(node, store, loop, settings, credentials);
    api = new HttpRouter(hub, registry, errands);
    broker = new MqttBroker(hub);
    meters = new SidecarMeters(registry, node.name());
    httpAddress = settings.http();
  }

  /**
   * Serves a node, takes all of its messages, and closes it in the end.
   *
   * @param registry the one that the node publishes to
   * @throws IllegalArgumentException if a port is beyond loopback and there is no token
   * @throws IOException if a port cannot be bound
   */
  public static Sidecar start(
      Node node,
      PrometheusMeterRegistry registry,
      SidecarSettings settings,
      Credentials credentials)
      throws IOException {
    return start(node, null, registry, settings, credentials);
  }

  /**
   * Serves a node as the other {@code start} does, and with it the store that the node has open.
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
      sidecar.endThreads();
      throw e;
    }
    return sidecar;
  }

  private void open() throws IOException {
    meters.open();
    TcpListener http = new TcpListener(hub, api::serve, api::closeLongestIdle);
    TcpListener mqtt = new TcpListener(hub, broker::serve, () -> false);
    meters.watch("http", http);
    meters.watch("mqtt", mqtt);
    if (hub.settings().mqtt() != null) {
      mqttAddress = mqtt.bind("MQTT", hub.settings().mqtt());
    }
    httpAddress = http.bind("HTTP", hub.settings().http());
    loop.scheduleWithFixedDelay(
        () -> meters.update(hub.leases().stats()), TIDY_MS, TIDY_MS, TimeUnit.MILLISECONDS);
    hub.leases().start();
  }

  public InetSocketAddress httpAddress() {
    return httpAddress;
  }

  public Optional<InetSocketAddress> mqttAddress() {
    return Optional.ofNullable(mqttAddress);
  }

  /** Changes the token for new requests, and the token and TLS identity for new connections. */
  public void setCredentials(Credentials credentials) {
    hub.settings().check(credentials);
    hub.setCredentials(credentials);
  }

  /**
   * Refuses new messages, and waits up to the drain timeout for open sends and for the verdicts on
   * lent messages. Then it closes the node, and tells each client what became of the rest.
   */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    loop.execute(
        () -> {
          hub.drain();
          api.drain();
        });
    awaitQuiet(hub.settings().drainTimeout());
    hub.node().close(LAST_WORDS);
    loop.submit(broker::close).syncUninterruptibly();
    endThreads();
  }

  private void awaitQuiet(Duration timeout) {
    CompletableFuture<Boolean> quiet = new CompletableFuture<>();
    loop.scheduleWithFixedDelay(
        () -> {
          if (hub.outgoing().isIdle() && !hub.leases().hasLeases()) {
            quiet.complete(true);
          }
        },
        0,
        DRAIN_LOOK_MS,
        TimeUnit.MILLISECONDS);
    quiet.completeOnTimeout(false, timeout.toNanos(), TimeUnit.NANOSECONDS).join();
  }

  private void endThreads() {
    group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    errands.shutdown();
  }
}
