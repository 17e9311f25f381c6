package dev.tactus.internal.io;

import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The addresses that a node exchanges datagrams with. Those of listed peers are kept. Of the
 * others, the least recently used is forgotten at a limit; its next datagram restores it.
 */
final class RemoteAddressTable {
  /** Addresses are equal whatever their zone, so that is kept beside them. */
  private record Key(InetSocketAddress address, Ipv6Zones.@Nullable Zone zone) {}

  private final Ipv6Zones zones;
  private final int maxUnlisted;
  private final Map<Key, RemoteAddress> listed = new HashMap<>();
  private final Map<Key, RemoteAddress> unlisted = new LinkedHashMap<>(16, 0.75f, true);

  // A cache of one entry, since datagrams come and go in runs.
  private @Nullable InetSocketAddress lastAddress;
  private @Nullable RemoteAddress last;

  RemoteAddressTable(Ipv6Zones zones, int maxUnlisted) {
    this.zones = zones;
    this.maxUnlisted = maxUnlisted;
  }

  RemoteAddress get(InetSocketAddress address) {
    if (last != null && address.equals(lastAddress)) {
      return last;
    }
    Key key = keyOf(address);
    RemoteAddress remote = listed.get(key);
    if (remote == null) {
      remote = unlisted.computeIfAbsent(key, unknown -> new RemoteAddress(unknown.zone()));
      trim();
    }
    lastAddress = address;
    last = key.zone() == null ? remote : null;
    return remote;
  }

  void list(InetSocketAddress address) {
    RemoteAddress remote = get(address);
    Key key = keyOf(address);
    remote.addListings(1);
    unlisted.remove(key);
    listed.put(key, remote);
  }

  /** The session with that address may go on, so what is known of it stays. */
  void unlist(InetSocketAddress address) {
    Key key = keyOf(address);
    RemoteAddress remote = listed.get(key);
    if (remote != null && remote.addListings(-1) == 0) {
      remote.endProbes();
      listed.remove(key);
      unlisted.put(key, remote);
      trim();
    }
  }

  /** Passes on each listed address, once for each time that it is listed. */
  void forEachListing(Consumer<InetSocketAddress> action) {
    listed.forEach(
        (key, remote) -> Collections.nCopies(remote.listings(), key.address()).forEach(action));
  }

  /** Whether this binding sends to any listed peer. */
  boolean isUsedByListedPeer(Binding binding) {
    return listed.values().stream().anyMatch(remote -> remote.source() == binding);
  }

  private void trim() {
    if (unlisted.size() > maxUnlisted) {
      unlisted.remove(unlisted.keySet().iterator().next());
      last = null;
    }
  }

  private Key keyOf(InetSocketAddress address) {
    return new Key(address, zones.of(address.getAddress()));
  }
}
