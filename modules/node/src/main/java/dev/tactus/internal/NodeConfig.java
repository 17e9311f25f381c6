package dev.tactus.internal;

import dev.tactus.Budget;
import dev.tactus.ChannelOptions;
import dev.tactus.ClusterKey;
import dev.tactus.HostResolver;
import dev.tactus.Identity;
import dev.tactus.Link;
import dev.tactus.PeerListener;
import dev.tactus.Strategy;
import dev.tactus.TrustedKeys;
import dev.tactus.faults.Faults;
import dev.tactus.internal.input.HostPort;
import dev.tactus.internal.input.PeerAddresses;
import dev.tactus.internal.spi.StorageProvider;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Limits;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import io.netty.channel.EventLoopGroup;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the builder collects, with the defaults. A node reads it only while it starts. */
public final class NodeConfig {
  public final String name;

  final KeyAccess keyAccess;

  public final Map<String, PeerAddresses> peers = new LinkedHashMap<>();
  public final List<Link> links = new ArrayList<>();
  public final Map<String, ChannelOptions> channels = new HashMap<>();
  public final List<PeerListener> listeners = new ArrayList<>();
  public @Nullable HostPort bind;
  public @Nullable ClusterKey key;
  public @Nullable Identity identity;
  public @Nullable TrustedKeys trusted;
  public boolean insecure;
  public boolean tcp;
  public Prices prices = Prices.BALANCED;
  public Strategy strategy = Strategy.AUTO;
  public Duration heartbeat = Duration.ZERO;
  public @Nullable Duration detectWithin;
  public @Nullable Budget budget;
  public Duration roomTimeout = Duration.ofSeconds(30);
  public Duration drainTimeout = Duration.ofSeconds(5);
  public @Nullable MeterRegistry meterRegistry;
  public ObservationRegistry observationRegistry = ObservationRegistry.NOOP;
  public @Nullable StorageProvider store;
  public Faults faults = Faults.NONE;
  public HostResolver resolver = host -> List.of(InetAddress.getAllByName(host));
  public int maxMessageBytes = Limits.DEFAULT.messageBytes();
  public long maxPeerBytes = Limits.DEFAULT.peerBytes();
  public long maxNodeBytes = Math.min(Runtime.getRuntime().maxMemory() / 4, 1L << 40);
  public int maxPeers = Limits.DEFAULT.peers();
  public int maxChannels = Limits.DEFAULT.channels();
  public int maxHandlerThreads = 256;
  public int socketBufferBytes = 8 << 20;
  public @Nullable EventLoopGroup group;
  public boolean forceNio;
  public Duration spin = Duration.ZERO;

  public NodeConfig(String name, KeyAccess keyAccess) {
    this.name = name;
    this.keyAccess = keyAccess;
  }

  boolean hasKey() {
    return key != null || identity != null;
  }

  boolean listsIpv6() {
    return peers.values().stream()
        .flatMap(given -> given.all().stream())
        .anyMatch(address -> address.literal() instanceof Inet6Address);
  }

  Limits limits() {
    return new Limits(maxMessageBytes, maxPeerBytes, maxNodeBytes, maxPeers, maxChannels);
  }

  /** Throws if no node could start with these settings. */
  public void check() {
    scope();
  }

  /** Checks that the settings agree, and returns where the node binds. */
  AddressScope scope() {
    checkConsistency();
    return AddressScope.of(this);
  }

  private void checkConsistency() {
    if (peers.containsKey(name)) {
      throw new IllegalArgumentException("peer name '" + name + "' is this node's own");
    }
    if ((identity == null) != (trusted == null)) {
      throw new IllegalArgumentException(
          identity == null
              ? "a node with trusted keys needs an identity too; 'tactus keygen --identity' makes one"
              : "a node with an identity needs trusted keys too, as lines of NAME PUBLIC-KEY");
    }
    if (hasKey() && insecure) {
      throw new IllegalArgumentException("a node with a key cannot be insecure; choose one");
    }
    if (group != null && !spin.isZero()) {
      throw new IllegalArgumentException(
          "spinning needs the node's own I/O thread; drop either spin or eventLoopGroup");
    }
    Liveness.of(this);
    if (peers.size() > maxPeers) {
      throw new IllegalArgumentException(
          peers.size() + " peers are listed, and the limit on peers is " + maxPeers);
    }
  }
}
