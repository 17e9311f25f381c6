package dev.tactus.internal;

import dev.tactus.BulkSender;
import dev.tactus.ChannelOptions;
import dev.tactus.ClusterKey;
import dev.tactus.Ledger;
import dev.tactus.Node;
import dev.tactus.PeerLedger;
import dev.tactus.SendOptions;
import dev.tactus.Source;
import dev.tactus.faults.Faults;
import dev.tactus.internal.io.EndpointDriver;
import dev.tactus.internal.io.FaultInjector;
import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.IoThread;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.io.UdpTransport;
import dev.tactus.internal.ledger.LedgerMeters;
import dev.tactus.internal.ledger.LedgerReader;
import dev.tactus.internal.receive.Dispatcher;
import dev.tactus.internal.send.NodeSender;
import dev.tactus.internal.send.SendContext;
import dev.tactus.internal.spi.StageContext;
import dev.tactus.internal.spi.StorageStage;
import dev.tactus.model.Prices;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Time;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Puts a node's parts together, and passes each call of the API to the part that it is for. */
final class RunningNode implements Node {
  /** How long {@code close} waits for the callbacks of the last futures. */
  private static final long CALLBACK_GRACE_NS = Time.SECOND;

  private final String name;
  private final InetSocketAddress address;
  private final Duration drainTimeout;
  private final Function<ClusterKey, List<byte[]>> secrets;
  private final IoThread thread;
  private final IoScheduler turns;
  private final ThreadPools pools;
  private final EndpointAdapter wire;
  private final Endpoint endpoint;
  private final FaultInjector outlet;
  private final EndpointDriver driver;
  private final Dispatcher router;
  private final NodeSender sender;
  private final PeerDirectory directory;
  private final ChannelOptionsTable policies;
  private final LedgerReader bookkeeper;
  private final @Nullable LedgerMeters meters;
  private final StorageStage stage;
  private final GracefulShutdown drain;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private volatile boolean stopped;

  RunningNode(
      NodeConfig config,
      AddressScope reach,
      IoThread thread,
      UdpTransport socket,
      StorageStage stage) {
    this.stage = stage;
    this.thread = thread;
    name = config.name;
    address = new InetSocketAddress(reach.local().getAddress(), socket.port());
    drainTimeout = config.drainTimeout;
    secrets = config.secrets;
    turns = new IoScheduler(thread);
    pools = ThreadPools.of(config);
    PeerEventPublisher announcer = new PeerEventPublisher(pools.callbacks());
    wire = new EndpointAdapter(settings(config, socket), turns, announcer, stage);
    endpoint = wire.endpoint();
    outlet = new FaultInjector(socket, config.faults);
    driver = new EndpointDriver(endpoint, socket, outlet, turns);
    AsyncResolver lookUps =
        new AsyncResolver(config.resolver, pools.lookUps(), AsyncResolver.Loop.of(turns));
    directory = new PeerDirectory(endpoint, socket, reach, lookUps);
    policies = new ChannelOptionsTable(endpoint, config.prices, config.strategy);
    bookkeeper = new LedgerReader(endpoint, socket, directory::trouble);

    // A store wants messages whether or not the application does.
    router =
        new Dispatcher(
            turns,
            pools.handlers(),
            wanted -> endpoint.setDemand(NanoClock.nowNs(), wanted || stage.isDurable()));
    wire.connect(directory::onProbe, this::onUpChanged);
    SendContext context = new SendContext(turns, stage, pools.callbacks(), router::isInHandler);

    sender =
        new NodeSender(context, config.limits(), stage.quota(), NanoClock.toNs(config.roomTimeout));

    meters =
        config.meterRegistry == null
            ? null
            : new LedgerMeters(config.meterRegistry, name, this::ledger);
    drain = new GracefulShutdown(endpoint, turns, sender, router, this::finish);
    if (meters != null) {
      announcer.add(meters);
    }
    config.listeners.forEach(announcer::add);
  }

  /** Lets the node take its first turn. */
  void open(NodeConfig config, UdpTransport socket) {
    thread.runAndWait(() -> begin(config, socket));
    if (meters != null) {
      meters.open();
      config.peers.keySet().forEach(meters::list);
    }
  }

  private static EndpointSettings settings(NodeConfig config, UdpTransport socket) {
    return new EndpointSettings(
        config.name,
        ChannelOptionsTable.policy(ChannelOptions.DEFAULT, config.prices, config.strategy),
        NanoClock.toNs(config.heartbeat),
        NanoClock.toNs(config.detectWithin),
        socket.largestDatagram(),
        config.limits());
  }

  /** The key is in place before the first datagram is read. */
  private void begin(NodeConfig config, UdpTransport socket) {
    socket.whenClosed(drain::onSocketClosed);
    if (config.key != null) {
      endpoint.setKeys(NanoClock.nowNs(), secrets.apply(config.key));
    }
    config.channels.forEach(policies::setChannel);
    config.peers.forEach(directory::add);
    endpoint.setDemand(NanoClock.nowNs(), stage.isDurable());
    stage.start(
        new StageContext(
            wire, router, turns, pools.callbacks(), sender::reconsider, config.meterRegistry));
    driver.start(pools.lookUps());
  }

  private void onUpChanged(String peer, boolean up) {
    sender.setUp(peer, up);
    if (up) {
      directory.onUp(peer);
    }
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public InetSocketAddress address() {
    return address;
  }

  @Override
  public int maxMessageBytes() {
    return sender.largestMessage();
  }

  @Override
  public CompletableFuture<Void> send(
      String peer, String channel, byte[] payload, SendOptions options) {
    return sender.send(peer, channel, payload, options);
  }

  @Override
  public CompletableFuture<Void> trySend(
      String peer, String channel, byte[] payload, SendOptions options) {
    return sender.trySend(peer, channel, payload, options);
  }

  @Override
  public CompletableFuture<Void> whenRoom(String peer, String channel, int bytes) {
    return sender.whenRoom(peer, channel, bytes);
  }

  @Override
  public BulkSender bulk(String peer, String channel, SendOptions options) {
    return sender.bulk(peer, channel, options);
  }

  @Override
  public Source messages() {
    return router.source();
  }

  @Override
  public void addPeer(String peer, String peerAddress) {
    Names.check("peer", peer);
    HostPort parsed = HostPort.ofPeer(peerAddress);
    turns.call(
        () -> {
          checkRunning();
          directory.add(peer, parsed);
          return true;
        });
    if (meters != null) {
      meters.list(peer);
    }
  }

  @Override
  public void removePeer(String peer) {
    Names.check("peer", peer);
    if (meters != null) {
      meters.unlist(peer);
    }
    turns.call(
        () -> {
          if (!stopped) {
            directory.remove(peer);
          }
          return true;
        });
  }

  @Override
  public void setPrices(Prices prices) {
    Objects.requireNonNull(prices);
    change(() -> policies.setPrices(prices));
  }

  @Override
  public void setChannel(String channel, ChannelOptions options) {
    Names.check("channel", channel);
    Objects.requireNonNull(options);
    change(() -> policies.setChannel(channel, options));
  }

  @Override
  public void setKey(ClusterKey key) {
    List<byte[]> keys = secrets.apply(key);
    change(() -> endpoint.setKeys(NanoClock.nowNs(), keys));
  }

  @Override
  public void setFaults(Faults faults) {
    Objects.requireNonNull(faults);
    change(() -> outlet.setFaults(faults));
  }

  private void change(Runnable command) {
    checkRunning();
    turns.execute(command);
  }

  /** A draining node still takes changes, since a new address or key may let the drain finish. */
  private void checkRunning() {
    if (stopped) {
      throw new IllegalStateException("the node '" + name + "' is closed");
    }
  }

  @Override
  public Ledger ledger() {
    return turns.call(bookkeeper::ledger);
  }

  @Override
  public Optional<PeerLedger> ledger(String peer) {
    return turns.call(() -> bookkeeper.page(peer));
  }

  @Override
  public void close() {
    close(drainTimeout);
  }

  @Override
  public void close(Duration timeout) {
    long timeoutNs = NanoClock.toNs(Preconditions.notNegative("the drain timeout", timeout));
    pools.handlers().spareCurrentThread();
    sender.close();
    stage.drain();
    turns.execute(() -> drain.begin(timeoutNs));
    if (turns.isIoThread() || router.isInHandler()) {
      return;
    }
    closed.join();
    try {
      pools.callbacks().awaitIdle(CALLBACK_GRACE_NS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void finish() {
    stopped = true;
    directory.close();
    try {
      bookkeeper.closeBooks(driver::closeEndpoint);
    } finally {
      driver.closeSocket();
      turns.stop();
      if (meters != null) {
        pools.callbacks().execute(meters::close);
      }
      pools.retire();
      thread.release();
      CompletableFuture<Void> stored = stage.close();
      driver.whenSocketIsFree(() -> stored.thenRun(() -> closed.complete(null)));
    }
  }
}
