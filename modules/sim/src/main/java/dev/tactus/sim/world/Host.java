package dev.tactus.sim.world;

import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.DetectionTime;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.SavedBudget;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.NodeLimits;
import dev.tactus.sim.check.QuiescenceMonitor;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A named node on a machine. What it is configured with outlives each of its processes. */
public final class Host {
  /** A change in what the host believed of a peer. */
  public record PeerChange(long atNs, String peer, PeerEvent event) {}

  /** A listed peer: how its name resolves, and what the process was last told. */
  private record ListedPeer(Supplier<InetSocketAddress> resolver, InetSocketAddress lastAddress) {}

  final List<PeerChange> peerChanges = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();
  long polls;

  private final World world;
  private final HostLinks links;
  private final Map<Host, QuiescenceMonitor> quiescence = new LinkedHashMap<>();
  private final Map<String, List<InetSocketAddress>> otherAddresses = new LinkedHashMap<>();
  private final Map<String, ListedPeer> listedPeers = new LinkedHashMap<>();
  private final Map<String, ChannelPolicy> policies = new LinkedHashMap<>();
  private final Map<String, HandlerModel> handlers = new LinkedHashMap<>();
  private final List<Flow> flows = new ArrayList<>();
  private EndpointSettings settings;
  private List<byte[]> keys = List.of();
  private @Nullable BudgetTerms budget;
  private boolean budgetStored;
  private @Nullable SavedBudget savedBudget;
  private long budgetSavedNs;
  private boolean demand = true;
  private boolean repeatsUntilAnswered;
  private Consumer<TrackedMessage> onTaken = message -> {};
  private @Nullable SimProcess process;
  private boolean draining;

  Host(World world, EndpointSettings settings) {
    this.world = world;
    this.settings = settings;
    links = new HostLinks(world, this);
    noteStrategy(settings.policy());
  }

  public String name() {
    return settings.name();
  }

  public EndpointSettings settings() {
    return settings;
  }

  public InetSocketAddress address() {
    return links.first().address;
  }

  public HostLinks links() {
    return links;
  }

  /** Returns the direction from here to another host, between the first links of both. */
  public Route to(Host other) {
    return links.first().to(other.links.first());
  }

  /** Lists a peer at the present addresses of all its links. */
  public Host listAll(Host peer) {
    otherAddresses.put(
        peer.name(), peer.links.all().stream().skip(1).map(HostLink::address).toList());
    return list(peer);
  }

  /** Lists a peer by a host name, which is looked up again whenever the protocol asks. */
  public Host list(Host peer) {
    return list(peer.name(), peer::address);
  }

  /** Lists a peer at whatever the resolver says. */
  public Host list(String peer, Supplier<InetSocketAddress> resolver) {
    listedPeers.put(peer, new ListedPeer(resolver, resolver.get()));
    call((endpoint, nowNs) -> addPeerToEndpoint(peer));
    return this;
  }

  public void remove(String peer) {
    world.log(this, "removes", peer);
    listedPeers.remove(peer);
    call(
        (endpoint, nowNs) -> {
          world.checker.listed(name(), peer, false);
          endpoint.removePeer(nowNs, peer);
        });
  }

  public List<byte[]> keys() {
    return keys;
  }

  public Host keys(List<byte[]> keys) {
    world.log(this, "holds keys:", keys.size());
    this.keys = List.copyOf(keys);
    call((endpoint, nowNs) -> endpoint.setKeys(nowNs, keys));
    return this;
  }

  /** Gives its later processes a budget. If it is {@code stored}, each goes on from the last. */
  public Host budget(BudgetTerms terms, boolean stored) {
    world.log(this, "has", terms);
    budget = terms;
    budgetStored = stored;
    return this;
  }

  public Host policy(String channel, ChannelPolicy policy) {
    world.log(this, "sets", List.of(channel, policy));
    policies.put(channel, policy);
    noteStrategy(policy);
    call((endpoint, nowNs) -> endpoint.setPolicy(nowNs, channel, policy));
    return this;
  }

  /** Sets a channel's handler. A stuck one that is replaced finishes its message. */
  public Host handle(String channel, HandlerModel handler) {
    world.log(this, "handles", List.of(channel, handler));
    handlers.put(channel, handler);
    if (process != null) {
      process.application.consumer(channel).handlerChanged();
    }
    return this;
  }

  /** Says whether the application wants messages, as the receiver strategies ask. It does. */
  public Host demand(boolean wanted) {
    demand = wanted;
    call((endpoint, nowNs) -> endpoint.setDemand(nowNs, wanted));
    return this;
  }

  /** Calls back as a handler takes each message, for instance to send a reply. */
  public Host onTaken(Consumer<TrackedMessage> listener) {
    onTaken = listener;
    return this;
  }

  public Flow flow(Host peer, String channel) {
    return flow(peer.name(), channel);
  }

  public Flow flow(String peer, String channel) {
    Flow flow = new Flow(world, this, peer, channel);
    flows.add(flow);
    return flow;
  }

  /** Starts a process, with other settings under the same name. */
  public Host start(EndpointSettings changed) {
    settings = changed;
    noteStrategy(changed.policy());
    return start();
  }

  /** Starts a process, in place of any that runs. */
  public Host start() {
    crash();
    world.log(this, "starts at", address());
    Limits limits = settings.limits();
    var bounds =
        new NodeLimits(
            (int) Math.min(limits.largestAcceptable(), surelyAffordableBytes()),
            limits.peerBytes(),
            limits.nodeBytes(),
            limits.channels(),
            settings().capabilities().has(Capability.METADATA));
    world.checker.started(world.nowNs(), name(), bounds);
    process = new SimProcess(world, this);
    call(
        (endpoint, nowNs) -> {
          if (budget != null) {
            long ageNs = world.nowNs() - budgetSavedNs;
            endpoint.setBudget(
                nowNs, budget, savedBudget == null ? null : savedBudget.withAge(ageNs));
          }
          links.configure(endpoint, nowNs);
          endpoint.setKeys(nowNs, keys);
          endpoint.setDemand(nowNs, demand);
          policies.forEach((channel, policy) -> endpoint.setPolicy(nowNs, channel, policy));
        });
    if (world.identities != null) {
      world.identities.load(this);
    }
    List.copyOf(listedPeers.keySet()).forEach(this::addPeerToEndpoint);
    resetQuiescence();
    flows.forEach(Flow::hostStarted);
    return this;
  }

  /** Kills the process without a goodbye, if one runs. */
  public void crash() {
    if (process != null) {
      world.log(this, "ends", "");
      world.checker.crashed(name());
      process.kill();
      process = null;
      draining = false;
      flows.forEach(Flow::hostDied);
    }
  }

  /** Drains for at most so long, then fails what is left and says goodbye. */
  public void close(long drainNs) {
    SimProcess closing = running();
    call(
        (endpoint, nowNs) -> {
          world.log(this, "starts to close", "");
          world.checker.closing(name());
          draining = true;
          endpoint.drain(nowNs);
          closing.after(drainNs, this::finishClosing);
        });
  }

  /** Freezes the process. Its clock runs on, and its socket fills. */
  public void pause() {
    world.log(this, "freezes", "");
    running().pause();
  }

  public void resume() {
    if (process != null && process.isPaused()) {
      world.log(this, "resumes", "");
      world.checker.resumed(world.nowNs(), name());
      resetQuiescence();
      process.resume();
    }
  }

  /** Moves to another port without knowing it, as in a NAT rebinding. The old address goes dead. */
  public void move() {
    moveTo(world.network().nextPort(address()));
  }

  /** Moves to this address, and takes it from any host that has it. */
  public void moveTo(InetSocketAddress next) {
    links.first().moveTo(next);
  }

  /** Returns a further address that reaches this host. Its answers still come from the first. */
  public InetSocketAddress alias() {
    InetSocketAddress alias = world.network().freshAddress();
    world.network().bind(alias, links.first());
    return alias;
  }

  /** Whether a process exists, though it may be frozen or closing. */
  public boolean isUp() {
    return process != null;
  }

  /** Whether its application can send now. */
  public boolean isActive() {
    return process != null && !process.isPaused() && !draining;
  }

  /** Returns the running endpoint, to read. Make changes through {@link #call}. */
  public Endpoint endpoint() {
    return running().endpoint;
  }

  /** Calls the endpoint with its own time, now or when it resumes, and polls it afterwards. */
  public void call(ObjLongConsumer<Endpoint> action) {
    SimProcess target = process;
    if (target != null) {
      target.run(() -> action.accept(target.call(), target.clockNs()));
    }
  }

  public PeerReport report(Host peer) {
    return Objects.requireNonNull(endpoint().report(peer.name()), "no such peer");
  }

  public List<PeerChange> peerChanges() {
    return List.copyOf(peerChanges);
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Returns how often its processes were polled, which is how often a real one would wake. */
  public long polls() {
    return polls;
  }

  @Override
  public String toString() {
    return name();
  }

  SimProcess running() {
    return Objects.requireNonNull(process, "the host is not running");
  }

  public HandlerModel handlerOf(String channel) {
    return handlers.getOrDefault(channel, HandlerModel.INSTANT);
  }

  public ChannelPolicy policyOf(String channel) {
    return policies.getOrDefault(channel, settings.policy());
  }

  /** Whether it ever used a strategy that is exempt from quiescence. */
  boolean repeatsUntilAnswered() {
    return repeatsUntilAnswered;
  }

  /** Returns how long it may send into a peer's silence before only probes are allowed. */
  long graceNs(Host peer) {
    long ofBudgetsNs = Math.max(budgetDetectWithinNs(), peer.budgetDetectWithinNs());
    return Math.max(Math.max(settings.detectWithinNs(), ofBudgetsNs), 5 * Time.SECOND)
        + Time.SECOND;
  }

  /** The largest message that its budget must let cross at any prices: a sixth of a day's bytes. */
  private double surelyAffordableBytes() {
    return budget == null
        ? Double.POSITIVE_INFINITY
        : (double) budget.bytes() * (4 * 3600 * Time.SECOND) / (double) budget.periodNs();
  }

  /** The detection time that its budget may impose on itself and on its peers, or 0. */
  private long budgetDetectWithinNs() {
    // Each path over a link takes a share of its heartbeats.
    int paths = quiescence.size() * (links.terms().isEmpty() ? 1 : 2 * LinkTerms.MAX_COUNT);
    return Stream.concat(Stream.ofNullable(budget), links.terms().stream().map(LinkTerms::budget))
        .filter(Objects::nonNull)
        .mapToLong(terms -> DetectionTime.allowing(terms.minHeartbeatNs(paths)))
        .max()
        .orElse(0);
  }

  /** Watches all that it sends to another host, over any link. */
  QuiescenceMonitor quiescenceToward(Host peer) {
    return quiescence.computeIfAbsent(peer, to -> new QuiescenceMonitor(this + ">" + to));
  }

  void resetQuiescence() {
    quiescence.values().forEach(QuiescenceMonitor::reset);
  }

  void onBudgetSpent(SavedBudget saved) {
    if (budgetStored) {
      savedBudget = saved;
      budgetSavedNs = world.nowNs();
    }
  }

  void onHandlerStarted(TrackedMessage message) {
    onTaken.accept(message);
  }

  void polled() {
    if (draining && endpoint().isDrained()) {
      finishClosing();
    }
  }

  void lookUp(String peer) {
    ListedPeer listed = listedPeers.get(peer);
    if (listed != null && !listed.lastAddress.equals(listed.resolver.get())) {
      addPeerToEndpoint(peer);
    }
  }

  private void addPeerToEndpoint(String peer) {
    ListedPeer listed = listedPeers.get(peer);
    if (listed != null) {
      InetSocketAddress found = listed.resolver.get();
      listedPeers.put(peer, new ListedPeer(listed.resolver, found));
      world.log(this, "lists", List.of(peer, found));
      world.checker.listed(name(), peer, true);
      world.network().resetQuiescence(this, found);
      running().call().addPeer(running().clockNs(), peer, found);
      if (otherAddresses.containsKey(peer)) {
        running().call().setOtherAddresses(running().clockNs(), peer, otherAddresses.get(peer));
      }
    }
  }

  private void finishClosing() {
    SimProcess closing = running();
    resetQuiescence();
    closing.endpoint.close(closing.clockNs(), closing);
    world.checker.closed(name());
    crash();
  }

  private void noteStrategy(ChannelPolicy policy) {
    StrategyKind kind = policy.strategy();
    repeatsUntilAnswered |= kind == StrategyKind.SENDER || kind == StrategyKind.RECEIVER;
  }
}
