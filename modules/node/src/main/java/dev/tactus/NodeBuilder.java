package dev.tactus;

import dev.tactus.faults.Faults;
import dev.tactus.internal.KeyAccess;
import dev.tactus.internal.NodeBootstrap;
import dev.tactus.internal.NodeConfig;
import dev.tactus.internal.input.HostPort;
import dev.tactus.internal.input.PeerAddresses;
import dev.tactus.internal.input.Preconditions;
import dev.tactus.internal.spi.StorageProvider;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.Names;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import io.netty.channel.EventLoopGroup;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Objects;

/**
 * Describes a {@link Node}. A value that is out of range gets an {@link IllegalArgumentException}
 * at once, as does a malformed name or address. Not safe for use by several threads.
 */
public final class NodeBuilder {
  private final NodeConfig config;

  NodeBuilder(String name) {
    config =
        new NodeConfig(
            Names.check("node", name),
            new KeyAccess(ClusterKey::secrets, Identity::secret, TrustedKeys::byName));
  }

  /**
   * Sets the local address, as {@code host:port} or {@code [IPv6]:port}. Port 0 picks a free one.
   * The default is a free port: on every interface if the node has a key or is insecure, and
   * otherwise on loopback.
   */
  public NodeBuilder bind(String address) {
    config.bind = HostPort.ofLocal(address);
    return this;
  }

  /**
   * Lists a peer; see {@link Node#addPeer}. A node that calls in need not be listed.
   *
   * @throws IllegalArgumentException if the peer is already listed at another address
   */
  public NodeBuilder peer(String name, String address) {
    PeerAddresses given = PeerAddresses.parse(address);
    PeerAddresses earlier = config.peers.putIfAbsent(Names.check("peer", name), given);
    if (earlier != null && !earlier.equals(given)) {
      throw new IllegalArgumentException(
          "peer '" + name + "' is listed twice, at " + earlier + " and at " + given);
    }
    return this;
  }

  /**
   * Adds a way out, up to four. The node then reaches its listed peers through its links alone, and
   * chooses among them by cost. By default it has one way out, which the system's routes pick.
   *
   * @throws IllegalArgumentException if the name is taken, or the node has four links already
   */
  public NodeBuilder link(Link link) {
    if (config.links.stream().anyMatch(other -> other.name().equals(link.name()))) {
      throw new IllegalArgumentException(
          "link '" + link.name() + "' is listed twice; give each link its own name");
    }
    if (config.links.size() == LinkTerms.MAX_COUNT) {
      throw new IllegalArgumentException(
          "link '%s' is one too many; a node has at most %d links"
              .formatted(link.name(), LinkTerms.MAX_COUNT));
    }
    config.links.add(link);
    return this;
  }

  /**
   * Also listens on TCP at the bound port, and dials a listed peer by TCP while UDP is silent. Both
   * nodes need it. It is off by default.
   */
  public NodeBuilder tcp(boolean enabled) {
    config.tcp = enabled;
    return this;
  }

  /**
   * Encrypts and authenticates all traffic. By default there is no key, and the node talks on
   * loopback only.
   */
  public NodeBuilder key(ClusterKey key) {
    config.key = Objects.requireNonNull(key);
    return this;
  }

  /**
   * Gives the node a key of its own, and needs {@link #trust}. All traffic is then encrypted and
   * authenticated, with or without a cluster {@link #key} beside it. By default there is none.
   */
  public NodeBuilder identity(Identity identity) {
    config.identity = Objects.requireNonNull(identity);
    return this;
  }

  /**
   * Talks only to these nodes, each under its own name, and needs an {@link #identity}. By default
   * any holder of the cluster key may use any name.
   */
  public NodeBuilder trust(TrustedKeys trusted) {
    config.trusted = Objects.requireNonNull(trusted);
    return this;
  }

  /**
   * Allows talk beyond loopback without a key. Anyone on the path can then read and forge it. It is
   * off by default, and contradicts {@link #key} and {@link #identity}.
   */
  public NodeBuilder insecure() {
    config.insecure = true;
    return this;
  }

  /** Says what sending and waiting cost. The default is {@link Prices#BALANCED}. */
  public NodeBuilder prices(Prices prices) {
    config.prices = Objects.requireNonNull(prices);
    return this;
  }

  /**
   * Keeps the traffic with all peers within a budget. As spending runs ahead of its pace,
   * redundancy ends, and then the channels with the cheapest waiting are held back. With a {@link
   * #store}, what is spent survives a restart. It contradicts a {@link #detectWithin} or a {@link
   * #heartbeat} whose heartbeats it cannot pay for. By default there is no budget.
   */
  public NodeBuilder budget(Budget budget) {
    config.budget = Objects.requireNonNull(budget);
    return this;
  }

  /** Sets the strategy of channels that have none. The default is {@link Strategy#AUTO}. */
  public NodeBuilder strategy(Strategy strategy) {
    config.strategy = Objects.requireNonNull(strategy);
    return this;
  }

  /** Sets how the node sends on one channel. The default is {@link ChannelOptions#DEFAULT}. */
  public NodeBuilder channel(String channel, ChannelOptions options) {
    config.channels.put(Names.check("channel", channel), Objects.requireNonNull(options));
    return this;
  }

  /**
   * Pins δ, the heartbeat period that peers are asked for. By default it is tuned. It must be at
   * least 1 ms and shorter than {@link #detectWithin}, and is capped at 45% of that, which leaves
   * time to ask a silent peer before it is suspected.
   */
  public NodeBuilder heartbeat(Duration period) {
    config.heartbeat = Preconditions.atLeastMs("the heartbeat period", period, 1);
    return this;
  }

  /**
   * Sets the longest silence before a peer is suspected: at least 10 ms. The default is 5 s, or as
   * much longer as a {@link #budget} needs.
   */
  public NodeBuilder detectWithin(Duration silence) {
    config.detectWithin = Preconditions.atLeastMs("the detection time", silence, 10);
    return this;
  }

  /**
   * Sets how long a send waits for room before it fails with {@link SendException.Reason#FULL}. The
   * default is 30 seconds.
   */
  public NodeBuilder roomTimeout(Duration timeout) {
    config.roomTimeout = Preconditions.notNegative("the room timeout", timeout);
    return this;
  }

  /** Sets how long {@link Node#close()} drains. The default is 5 seconds. */
  public NodeBuilder drainTimeout(Duration timeout) {
    config.drainTimeout = Preconditions.notNegative("the drain timeout", timeout);
    return this;
  }

  /** Adds a listener for peers that come up, are suspected or restart. */
  public NodeBuilder listener(PeerListener listener) {
    config.listeners.add(Objects.requireNonNull(listener));
    return this;
  }

  /**
   * Publishes the ledger as meters named {@code tactus.*}, until the node closes. By default there
   * are no meters.
   */
  public NodeBuilder meterRegistry(MeterRegistry registry) {
    config.meterRegistry = Objects.requireNonNull(registry);
    return this;
  }

  /**
   * Observes each send, call and handler, as {@code tactus.send}, {@code tactus.request} and {@code
   * tactus.handle}. With tracing, one trace then runs from the sender through the far handler. Bulk
   * senders and pulls are not observed. By default nothing is.
   */
  public NodeBuilder observationRegistry(ObservationRegistry registry) {
    config.observationRegistry = Objects.requireNonNull(registry);
    return this;
  }

  /**
   * Keeps messages on disk, in both directions. The node opens the store when it starts, and closes
   * it when it closes. By default messages are kept in memory only.
   *
   * @throws IllegalArgumentException if it is not a {@code Store} of {@code tactus-store}
   */
  public NodeBuilder store(Storage store) {
    if (!(Objects.requireNonNull(store) instanceof StorageProvider source)) {
      throw new IllegalArgumentException("the store must come from tactus-store");
    }
    config.store = source;
    return this;
  }

  /** Makes outgoing datagrams suffer these faults, for tests. The default is none. */
  public NodeBuilder faults(Faults faults) {
    config.faults = Objects.requireNonNull(faults);
    return this;
  }

  /** Looks up the host names of peers in this way. The default is the system's resolver. */
  public NodeBuilder resolver(HostResolver resolver) {
    config.resolver = Objects.requireNonNull(resolver);
    return this;
  }

  /**
   * Limits the size of a message, in both directions: from 1 byte to 1 GiB, and 16 MiB by default.
   * A message must also fit in three quarters of the limits for a peer and for the node.
   */
  public NodeBuilder maxMessageBytes(int bytes) {
    config.maxMessageBytes = (int) Preconditions.within("maxMessageBytes", bytes, 1, 1 << 30);
    return this;
  }

  /**
   * Limits what is unconfirmed toward one peer, and what is held from one. A message counts as its
   * payload plus 128 bytes. It is from 64 KiB to 1 TiB, and 64 MiB by default.
   */
  public NodeBuilder maxPeerBytes(long bytes) {
    config.maxPeerBytes = Preconditions.within("maxPeerBytes", bytes, 1 << 16, 1L << 40);
    return this;
  }

  /**
   * Limits the same over all peers, in each direction: from 64 KiB to 1 TiB, and a quarter of the
   * heap by default.
   */
  public NodeBuilder maxNodeBytes(long bytes) {
    config.maxNodeBytes = Preconditions.within("maxNodeBytes", bytes, 1 << 16, 1L << 40);
    return this;
  }

  /** Limits the peers that are remembered at once: at least 1, and 10,000 by default. */
  public NodeBuilder maxPeers(int peers) {
    config.maxPeers = (int) Preconditions.within("maxPeers", peers, 1, Integer.MAX_VALUE);
    return this;
  }

  /**
   * Limits the channels in use at once, for each peer and direction: from 1 to 1,048,576, and 1,024
   * by default.
   */
  public NodeBuilder maxChannels(int channels) {
    config.maxChannels = (int) Preconditions.within("maxChannels", channels, 1, 1 << 20);
    return this;
  }

  /**
   * Limits the handlers that run at once: from 1 to 65,536, and 256 by default. Threads start only
   * as needed.
   */
  public NodeBuilder maxHandlerThreads(int threads) {
    config.maxHandlerThreads = (int) Preconditions.within("maxHandlerThreads", threads, 1, 1 << 16);
    return this;
  }

  /**
   * Asks the kernel for socket buffers of this size: up to 512 MiB, and 8 MiB by default. The
   * {@link Ledger} shows what it granted.
   */
  public NodeBuilder socketBufferBytes(int bytes) {
    config.socketBufferBytes = (int) Preconditions.within("socketBufferBytes", bytes, 1, 1 << 29);
    return this;
  }

  /**
   * Runs on one loop of the application's own epoll or NIO group, which must outlive the node. By
   * default the node has an I/O thread of its own, which keeps the JVM alive until it closes.
   */
  public NodeBuilder eventLoopGroup(EventLoopGroup group) {
    config.group = Objects.requireNonNull(group);
    return this;
  }

  /**
   * Uses NIO even where epoll is available. Datagrams then stay at 1,200 bytes. It is off by
   * default.
   */
  public NodeBuilder forceNio() {
    config.forceNio = true;
    return this;
  }

  /**
   * Keeps the I/O thread spinning this long after each datagram or send, which trades a core for
   * the time that waking it takes. By default it does not spin. It contradicts {@link
   * #eventLoopGroup}.
   */
  public NodeBuilder spin(Duration duration) {
    config.spin = Preconditions.notNegative("the time to spin", duration);
    return this;
  }

  /**
   * Checks the settings as {@link #start} does, but binds nothing.
   *
   * @throws IllegalArgumentException if {@code start} would
   */
  public NodeBuilder check() {
    config.check();
    return this;
  }

  /**
   * Binds the socket and starts the node. It does not wait for any peer.
   *
   * @throws IllegalArgumentException if settings contradict each other, or an address is beyond
   *     loopback while the node has no key and is not insecure
   * @throws IllegalStateException if Netty's jars are too old, or of both 4.1 and 4.2
   * @throws UncheckedIOException if the address cannot be bound, or the store is in use or damaged
   */
  public Node start() {
    return NodeBootstrap.start(config);
  }
}
