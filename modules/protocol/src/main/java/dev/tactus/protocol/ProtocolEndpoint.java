package dev.tactus.protocol;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.BudgetReport;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.CallOutlook;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.LinkReport;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.SavedBudget;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.budget.BudgetAccount;
import dev.tactus.protocol.session.Keyring;
import dev.tactus.protocol.session.StaticKey;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The {@link Endpoint}: the layers, for all peers of one node. */
public final class ProtocolEndpoint implements Endpoint {
  /** A poll returns after about so many bytes, so that the driver also gets to read. */
  private static final int POLL_BYTES = 256 * 1024;

  /** A call this long after our own deadline means that this process was not running. */
  private static final long PAUSE_NS = 250 * Time.MILLISECOND;

  private final EndpointContext shared;
  private final PeerTable peers;
  private final Demultiplexer demultiplexer;
  private long expectedNs = Time.NEVER;
  private long reclaimedNs = Time.LONG_AGO;
  private boolean closed;

  /** Starts with no key and no peer. Keys and ids come from {@code random}, so make it secure. */
  public ProtocolEndpoint(
      EndpointSettings settings, EndpointListener listener, RandomGenerator random) {
    Names.check("node", settings.name());
    shared = new EndpointContext(settings, listener, random);
    peers = new PeerTable(shared);
    demultiplexer = new Demultiplexer(shared, peers);
  }

  @Override
  public void setKeys(long nowNs, List<byte[]> keys) {
    if (keys.stream().anyMatch(key -> key.length != KEY_BYTES)) {
      throw new IllegalArgumentException("a cluster key has " + KEY_BYTES + " bytes");
    }
    setKeyring(shared.keyring.withClusterKeys(keys.stream().map(byte[]::clone).toList()));
  }

  @Override
  public void setIdentities(long nowNs, byte[] privateKey, Map<String, List<byte[]>> trusted) {
    if (privateKey.length != KEY_BYTES
        || !trusted.values().stream().flatMap(List::stream).allMatch(PublicKeys::isUsable)) {
      throw new IllegalArgumentException("a key is not one of X25519");
    }
    setKeyring(shared.keyring.withIdentities(StaticKey.of(privateKey), Map.copyOf(trusted)));
  }

  @Override
  public void setBudget(long nowNs, BudgetTerms terms, @Nullable SavedBudget saved) {
    if (!peers.all().isEmpty()) {
      throw new IllegalStateException("a budget must be set before the first peer");
    }
    shared.budget = new BudgetAccount(nowNs, terms, shared.listener::budgetSpent);
    if (saved != null) {
      shared.budget.restore(nowNs, saved);
    }
  }

  @Override
  public void setLinks(long nowNs, List<LinkTerms> links, boolean tcp) {
    if (!peers.all().isEmpty()) {
      throw new IllegalStateException("links must be set before the first peer");
    }
    shared.links = LinkTable.of(nowNs, links, tcp, shared.listener);
  }

  @Override
  public void setLinkUp(long nowNs, int link, boolean up) {
    if (shared.links.isUp(link) != up) {
      shared.links.setUp(link, up);
      forEachPeer(peer -> peer.sessions.onLinksChanged(up));
    }
  }

  @Override
  public void setDefaultPolicy(long nowNs, ChannelPolicy policy) {
    Prices former = shared.settings().policy().prices();
    forEachPeer(peer -> peer.context.ledger().onNewPrices(former, policy.prices()));
    shared.policies.setDefault(policy);
    forEachPeer(peer -> peer.outbox.reassign());
  }

  @Override
  public void setPolicy(long nowNs, String channel, ChannelPolicy policy) {
    shared.policies.set(channel, policy);
    forEachPeer(peer -> peer.outbox.reassign());
  }

  @Override
  public void addPeer(long nowNs, String name, @Nullable InetSocketAddress address) {
    if (Names.check("peer", name).equals(shared.settings().name())) {
      throw new IllegalArgumentException("peer name '" + name + "' is this node's own");
    }
    Peer peer = peers.findOrAdd(nowNs, name);
    if (peer == null) {
      int limit = shared.settings().limits().peers();
      throw new IllegalStateException("the limit of " + limit + " peers is reached");
    }
    peer.sessions.onListed(address);
    peer.slot.wake();
  }

  @Override
  public void resolved(long nowNs, String name, InetSocketAddress address) {
    Peer peer = peers.find(name);
    if (peer != null) {
      peer.sessions.onResolved(address);
      peer.slot.wake();
    }
  }

  @Override
  public void setOtherAddresses(long nowNs, String name, List<InetSocketAddress> addresses) {
    if (addresses.size() >= LinkTerms.MAX_COUNT) {
      throw new IllegalArgumentException(
          "a peer has at most " + LinkTerms.MAX_COUNT + " addresses");
    }
    Peer peer = peers.find(name);
    if (peer != null) {
      peer.sessions.addresses.setOthers(addresses);
      peer.slot.wake();
    }
  }

  @Override
  public void removePeer(long nowNs, String name) {
    Peer peer = peers.find(name);
    if (peer != null) {
      peers.forget(peer, "was removed");
    }
  }

  @Override
  public void send(long nowNs, String name, String channel, MessageBatch batch) {
    Peer peer = peers.find(name);
    if (peer != null && !closed) {
      peer.outbox.send(nowNs, channel, batch);
      peer.slot.wake();
      return;
    }
    boolean sentBefore = batch.wasPossiblySeen();
    Failure failure =
        closed
            ? new Failure(Failure.Cause.CLOSED, sentBefore, "the node is closed")
            : new Failure(
                Failure.Cause.UNKNOWN_PEER,
                sentBefore,
                "no peer is named " + Names.printable(name));
    batch.onOutcome(0, batch.count(), failure);
  }

  @Override
  public void withdraw(long nowNs, String name, String channel, String key) {
    Peer peer = peers.find(name);
    if (peer != null) {
      peer.outbox.withdraw(nowNs, channel, key);
      peer.slot.wake();
    }
  }

  @Override
  public void flush(long nowNs, String name) {
    Peer peer = peers.find(name);
    if (peer != null) {
      peer.outbox.flush(false);
      peer.slot.wake();
    }
  }

  @Override
  public void setDemand(long nowNs, boolean wanted) {
    if (shared.demand != wanted) {
      shared.demand = wanted;
      forEachPeer(peer -> {});
    }
  }

  @Override
  public void receive(long nowNs, int link, InetSocketAddress from, byte[] datagram, int length) {
    if (!closed) {
      detectPause(nowNs);
      demultiplexer.receive(nowNs, new PathAddress(link, from), datagram, length);
    }
  }

  @Override
  public long poll(long nowNs, Transmitter transmitter) {
    if (closed) {
      return Time.NEVER;
    }
    detectPause(nowNs);
    demultiplexer.sendReplies(nowNs, transmitter);
    reclaimReceiveBuffer(nowNs);
    peers.trimMemory(nowNs);
    shared.peerScheduler.wakeDue(nowNs);
    for (int sent = 0; sent < POLL_BYTES; ) {
      Peer peer = shared.peerScheduler.next();
      if (peer == null) {
        break;
      }
      sent += peer.poll(nowNs, transmitter);
    }
    expectedNs =
        Math.max(
            nowNs,
            Math.min(shared.peerScheduler.deadlineNs(nowNs), shared.receiveBuffer.deadlineNs()));
    return expectedNs;
  }

  @Override
  public void drain(long nowNs) {
    shared.draining = true;
    forEachPeer(
        peer -> {
          peer.outbox.flush(true);
          Connection connection = peer.sessions.connection();
          if (connection != null) {
            connection.receiver.confirms.drain();
          }
        });
  }

  @Override
  public boolean isDrained() {
    return peers.all().stream().allMatch(Peer::isDrained);
  }

  @Override
  public boolean isDrainedTowardLivePeers() {
    return peers.all().stream().allMatch(peer -> !peer.failureDetector.isUp() || peer.isDrained());
  }

  @Override
  public void countHandlerRetry(String name) {
    Peer peer = peers.find(name);
    if (peer != null) {
      peer.countHandlerRetry();
    }
  }

  @Override
  public boolean knows(String name) {
    return peers.find(name) != null;
  }

  @Override
  public void close(long nowNs, Transmitter transmitter) {
    closed = true;
    for (Peer peer : peers.all()) {
      Connection connection = peer.sessions.connection();
      if (connection != null && peer.failureDetector.isUp()) {
        connection.sendGoodbye(nowNs, transmitter);
      }
      peer.end(Failure.Cause.CLOSED, "the node closed before it was confirmed");
    }
    if (shared.budget != null) {
      shared.budget.close(nowNs);
    }
    shared.links.close(nowNs);
  }

  @Override
  public CallOutlook outlook(long nowNs, String name, String channel, int bytes) {
    Peer peer = peers.find(name);
    return peer == null
        ? CallOutlook.UNKNOWN
        : peer.outbox.outlook(nowNs, peer.failureDetector.isUp(), channel, bytes);
  }

  @Override
  public List<PeerReport> report() {
    return peers.all().stream().map(Peer::report).toList();
  }

  @Override
  public @Nullable PeerReport report(String name) {
    Peer peer = peers.find(name);
    return peer == null ? null : peer.report();
  }

  @Override
  public @Nullable BudgetReport budget(long nowNs) {
    return shared.budget == null ? null : shared.budget.report(nowNs);
  }

  @Override
  public List<LinkReport> links(long nowNs) {
    return shared.links.report(nowNs);
  }

  @Override
  public long dropped(DropReason dropReason) {
    return shared.dropped(dropReason);
  }

  private void setKeyring(Keyring keyring) {
    shared.keyring = keyring;
    peers.pendingHandshakes().clear();
    forEachPeer(peer -> peer.sessions.onKeysChanged());
  }

  private void forEachPeer(Consumer<Peer> change) {
    for (Peer peer : peers.all()) {
      change.accept(peer);
      peer.slot.wake();
    }
  }

  private void detectPause(long nowNs) {
    long lateNs = nowNs - expectedNs;
    if (lateNs > Math.min(PAUSE_NS, shared.settings().detectWithinNs() / 8)) {
      expectedNs = nowNs;
      forEachPeer(peer -> peer.onProcessPaused(nowNs, lateNs));
    }
  }

  /**
   * When the receive buffer is short, the sessions of silent or stalled peers end, which frees
   * their part.
   */
  private void reclaimReceiveBuffer(long nowNs) {
    if (nowNs - reclaimedNs >= Time.SECOND && shared.receiveBuffer.takeShortage()) {
      reclaimedNs = nowNs;
      peers.all().forEach(peer -> peer.endSessionIfStalled(nowNs));
    }
    shared.receiveBuffer.redistribute(nowNs);
  }
}
