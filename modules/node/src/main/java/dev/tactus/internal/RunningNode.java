package dev.tactus.internal;

import dev.tactus.BulkSender;
import dev.tactus.ChannelOptions;
import dev.tactus.ClusterKey;
import dev.tactus.Identity;
import dev.tactus.Ledger;
import dev.tactus.Link;
import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.PeerLedger;
import dev.tactus.SendOptions;
import dev.tactus.Source;
import dev.tactus.TrustedKeys;
import dev.tactus.faults.Faults;
import dev.tactus.internal.call.Caller;
import dev.tactus.internal.call.RequestConfirmer;
import dev.tactus.internal.idempotency.KeyedSender;
import dev.tactus.internal.idempotency.RecoveredSend;
import dev.tactus.internal.input.PeerAddresses;
import dev.tactus.internal.input.Preconditions;
import dev.tactus.internal.io.EndpointDriver;
import dev.tactus.internal.io.FaultInjector;
import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.IoThread;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.io.UdpTransport;
import dev.tactus.internal.ledger.LedgerMeters;
import dev.tactus.internal.ledger.LedgerReader;
import dev.tactus.internal.observe.Observations;
import dev.tactus.internal.receive.Dispatcher;
import dev.tactus.internal.send.AdmissionControl;
import dev.tactus.internal.send.NodeSender;
import dev.tactus.internal.send.SendContext;
import dev.tactus.internal.spi.Confirmer;
import dev.tactus.internal.spi.StageContext;
import dev.tactus.internal.spi.StorageStage;
import dev.tactus.model.Prices;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.Time;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Assembles a node's parts, and passes each call of the API to the right one.
 *
 * <p>Threads: any thread may call it, and it has no lock. The endpoint, the transport and the
 * directory belong to the I/O thread, so calls reach them as commands of the {@link IoScheduler}.
 * Sends first reserve room in the {@link AdmissionControl}, on the caller's thread. Handlers,
 * callbacks and look-ups run on the {@link ThreadPools}.
 */
final class RunningNode implements Node, KeyedSender {
  private static final Logger LOG = LoggerFactory.getLogger(RunningNode.class);

  /** How long {@code close} waits for the callbacks of the last futures. */
  private static final long CALLBACK_GRACE_NS = Time.SECOND;

  private final String name;
  private final InetSocketAddress address;
  private final Duration drainTimeout;
  private final IoThread thread;
  private final NodeSockets sockets;
  private final IoScheduler scheduler;
  private final ThreadPools pools;
  private final EndpointAdapter adapter;
  private final Endpoint endpoint;
  private final KeysInForce keys;
  private final FaultInjector faultInjector;
  private final EndpointDriver driver;
  private final Dispatcher dispatcher;
  private final AdmissionControl admission;
  private final NodeSender sender;
  private final Caller caller;
  private final Observations observations;
  private final PeerDirectory directory;
  private final ChannelOptionsTable channelOptions;
  private final LedgerReader ledgerReader;
  private final @Nullable LedgerMeters meters;
  private final StorageStage stage;
  private final GracefulShutdown shutdown;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private volatile boolean stopped;

  RunningNode(
      NodeConfig config,
      AddressScope scope,
      IoThread thread,
      NodeSockets sockets,
      StorageStage stage) {
    this.stage = stage;
    this.thread = thread;
    this.sockets = sockets;
    name = config.name;
    address = new InetSocketAddress(scope.local().getAddress(), sockets.main().port());
    drainTimeout = config.drainTimeout;
    scheduler = new IoScheduler(thread);
    pools = ThreadPools.of(config);
    PeerEventPublisher peerEvents = new PeerEventPublisher(pools.callbacks());
    adapter = new EndpointAdapter(settings(config, sockets.main()), scheduler, peerEvents, stage);
    endpoint = adapter.endpoint();
    keys = new KeysInForce(config, endpoint);
    faultInjector = new FaultInjector(sockets.transport(), config.faults);
    driver = new EndpointDriver(endpoint, sockets.transport(), faultInjector, scheduler);
    AsyncResolver resolver = new AsyncResolver(config.resolver, pools.resolver(), scheduler);
    directory = new PeerDirectory(endpoint, sockets.transport(), scope, resolver);
    channelOptions = new ChannelOptionsTable(endpoint, config.prices, config.strategy);
    ledgerReader = new LedgerReader(endpoint, sockets.main(), directory::resolveError);

    // A store wants messages whether or not the application does.
    dispatcher =
        new Dispatcher(
            scheduler,
            pools.handlers(),
            wanted -> endpoint.setDemand(NanoClock.nowNs(), wanted || stage.isDurable()));
    adapter.connect(new Events());
    observations = new Observations(config.observationRegistry);
    SendContext context =
        new SendContext(scheduler, stage, pools.callbacks(), dispatcher::isInHandler);

    admission =
        new AdmissionControl(
            context, config.limits(), stage.quota(), NanoClock.toNs(config.roomTimeout));
    sender = new NodeSender(context, admission, config.limits(), observations);
    caller = new Caller(adapter, context, admission, observations, dispatcher::wantReplies);

    meters =
        config.meterRegistry == null
            ? null
            : new LedgerMeters(
                config.meterRegistry, name, this::ledger, scheduler, pools.callbacks());
    shutdown = new GracefulShutdown(endpoint, scheduler, admission, dispatcher, this::finish);
    if (meters != null) {
      peerEvents.add(meters);
    }
    config.listeners.forEach(peerEvents::add);
  }

  /** Starts the I/O thread's duty cycle. */
  void open(NodeConfig config) {
    thread.runAndWait(() -> begin(config));
    keys.show();
    if (meters != null) {
      meters.open();
      config.peers.keySet().forEach(meters::list);
    }
  }

  private static EndpointSettings settings(NodeConfig config, UdpTransport transport) {
    return new EndpointSettings(
        config.name,
        ChannelOptionsTable.policy(ChannelOptions.DEFAULT, config.prices, config.strategy),
        NanoClock.toNs(config.heartbeat),
        Liveness.of(config).detectWithinNs(),
        transport.largestDatagram(),
        config.limits());
  }

  /** The keys are in place before the first datagram is read. */
  private void begin(NodeConfig config) {
    sockets.main().whenClosed(shutdown::onSocketClosed);
    if (config.key != null) {
      keys.setClusterKey(config.key, Runnable::run);
    }
    if (config.identity != null && config.trusted != null) {
      keys.setIdentity(config.identity, config.trusted, Runnable::run);
    }
    Liveness liveness = Liveness.of(config);
    liveness.natWarning().ifPresent(LOG::warn);
    if (liveness.budget() != null) {
      endpoint.setBudget(NanoClock.nowNs(), liveness.budget(), stage.savedBudget(""));
    }
    if (!config.links.isEmpty() || config.tcp) {
      List<LinkTerms> links = config.links.stream().map(this::terms).toList();
      endpoint.setLinks(NanoClock.nowNs(), links, config.tcp);
    }
    config.channels.forEach(channelOptions::setChannel);
    config.peers.forEach(directory::add);
    endpoint.setDemand(NanoClock.nowNs(), stage.isDurable());
    stage.start(
        new StageContext(
            adapter,
            directory::isListed,
            dispatcher,
            scheduler,
            pools.callbacks(),
            admission::retryWaiting,
            config.meterRegistry));
    driver.start(pools.resolver());
  }

  private LinkTerms terms(Link link) {
    return new LinkTerms(
        link.name(),
        new LinkPrices(link.perDatagram().orElse(Double.NaN), link.perByte().orElse(Double.NaN)),
        link.budget()
            .map(each -> BudgetTerms.of(each.bytes(), each.period().toNanos()))
            .orElse(null),
        stage.savedBudget(link.name()));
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
    return admission.largestMessage();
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
  public CompletableFuture<Void> trySend(
      String peer, String channel, byte[] payload, SendOptions options, byte[] key) {
    return sender.trySend(peer, channel, payload, options, key);
  }

  @Override
  public List<RecoveredSend> takeRecoveredSends() {
    return stage.takeRecoveredSends();
  }

  @Override
  public CompletableFuture<Void> whenRoom(String peer, String channel, int bytes) {
    return admission.whenRoom(peer, channel, bytes);
  }

  @Override
  public CompletableFuture<Message> request(
      String peer, String channel, byte[] payload, SendOptions options) {
    return caller.request(peer, channel, payload, options);
  }

  @Override
  public CompletableFuture<Message> requestAny(
      List<String> peers, String channel, byte[] payload, SendOptions options) {
    return caller.requestAny(peers, channel, payload, options);
  }

  @Override
  public BulkSender bulk(String peer, String channel, SendOptions options) {
    return sender.bulk(peer, channel, options);
  }

  @Override
  public Source messages() {
    return dispatcher.source(observations);
  }

  @Override
  public void addPeer(String peer, String peerAddress) {
    Names.check("peer", peer);
    PeerAddresses parsed = PeerAddresses.parse(peerAddress);
    scheduler.call(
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
    scheduler.call(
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
    change(() -> channelOptions.setPrices(prices));
  }

  @Override
  public void setChannel(String channel, ChannelOptions options) {
    Names.check("channel", channel);
    Objects.requireNonNull(options);
    change(() -> channelOptions.setChannel(channel, options));
  }

  @Override
  public void setKey(ClusterKey key) {
    keys.setClusterKey(key, this::change);
    keys.show();
  }

  @Override
  public void setIdentity(Identity identity, TrustedKeys trusted) {
    keys.setIdentity(identity, trusted, this::change);
    keys.show();
  }

  @Override
  public void setFaults(Faults faults) {
    Objects.requireNonNull(faults);
    change(() -> faultInjector.setFaults(faults));
  }

  private void change(Runnable command) {
    checkRunning();
    scheduler.execute(command);
  }

  /** A draining node still takes changes, since a new address or key may let the drain finish. */
  private void checkRunning() {
    if (stopped) {
      throw new IllegalStateException("the node '" + name + "' is closed");
    }
  }

  @Override
  public Ledger ledger() {
    return scheduler.call(ledgerReader::ledger);
  }

  @Override
  public Optional<PeerLedger> ledger(String peer) {
    return scheduler.call(() -> ledgerReader.ledger(peer));
  }

  @Override
  public void close() {
    close(drainTimeout);
  }

  @Override
  public void close(Duration timeout) {
    long timeoutNs = NanoClock.toNs(Preconditions.notNegative("the drain timeout", timeout));
    pools.handlers().exemptCurrentThread();
    admission.close();
    stage.drain();
    scheduler.execute(() -> shutdown.begin(timeoutNs));
    if (scheduler.isIoThread() || dispatcher.isInHandler()) {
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
      ledgerReader.freeze(driver::closeEndpoint);
    } finally {
      caller.close();
      sockets.transport().close();
      scheduler.stop();
      if (meters != null) {
        pools.callbacks().execute(meters::close);
        pools.callbacks().execute(keys::close);
      }
      pools.shutdown();
      thread.release();
      CompletableFuture<Void> stored = stage.close();
      sockets.main().whenFree(() -> stored.thenRun(() -> closed.complete(null)));
    }
  }

  private final class Events implements NodeEvents {
    @Override
    public void onPeerEvent(String peer, PeerEvent event) {
      caller.onPeerEvent(peer, event);
      if (event != PeerEvent.RESTARTED) {
        admission.setPeerUp(peer, event == PeerEvent.UP);
      }
      if (event == PeerEvent.UP) {
        directory.onUp(peer);
      }
    }

    @Override
    public void onAddressWanted(String peer) {
      directory.onProbe(peer);
    }

    @Override
    public void onRequests(Delivery delivery, Confirmer confirmer) {
      dispatcher.deliver(delivery, new RequestConfirmer(confirmer, adapter, admission, scheduler));
    }

    @Override
    public void onReplies(Delivery delivery, Confirmer confirmer) {
      caller.onReplies(delivery, confirmer);
    }

    @Override
    public void onWithdrawn(Delivery.Origin origin) {
      dispatcher.onWithdrawn(origin);
    }
  }
}
