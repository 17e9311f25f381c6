package dev.tactus.internal;

import dev.tactus.internal.input.HostPort;
import dev.tactus.internal.input.PeerAddresses;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.io.Transport;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Time;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Registers the listed peers with the endpoint and their addresses with the transport. It resolves
 * a peer's host name again whenever the peer is silent. For the I/O thread.
 */
final class PeerDirectory {
  private static final Logger LOG = LoggerFactory.getLogger(PeerDirectory.class);

  /** Just under the interval of the probes that trigger a look-up, so that each gets one. */
  private static final long RESOLVE_INTERVAL_NS = 900 * Time.MILLISECOND;

  /** One of a peer's listed addresses. */
  private static final class Entry {
    final String peer;
    final HostPort address;
    List<InetSocketAddress> addresses = List.of();
    @Nullable InetSocketAddress current;
    String error = "";
    long nextResolveNs;
    boolean slow;

    Entry(String peer, HostPort address) {
      this.peer = peer;
      this.address = address;
      InetAddress host = address.literal();
      current = host == null ? null : new InetSocketAddress(host, address.port());
    }
  }

  private final Endpoint endpoint;
  private final Transport transport;
  private final AddressScope scope;
  private final AsyncResolver resolver;
  private final Map<String, List<Entry>> entries = new HashMap<>();

  PeerDirectory(
      Endpoint endpoint, Transport transport, AddressScope scope, AsyncResolver resolver) {
    this.endpoint = endpoint;
    this.transport = transport;
    this.scope = scope;
    this.resolver = resolver;
  }

  void add(String peer, PeerAddresses given) {
    given.all().forEach(address -> scope.check(peer, address));
    List<Entry> known = entriesOf(peer);
    List<Entry> next = new ArrayList<>();
    for (HostPort address : given.all()) {
      Entry same = next.size() < known.size() ? known.get(next.size()) : null;
      boolean keep = same != null && same.address.equals(address) && address.literal() == null;
      next.add(same != null && keep ? same : new Entry(peer, address));
    }
    if (known.isEmpty() || known.get(0) != next.get(0)) {
      endpoint.addPeer(NanoClock.nowNs(), peer, next.get(0).current);
    }
    entries.put(peer, List.copyOf(next));
    for (Entry entry : next) {
      if (entry.current != null && entry.addresses.isEmpty()) {
        setAddresses(entry, List.of(entry.current));
      }
    }
    known.stream().filter(old -> !next.contains(old)).forEach(old -> setAddresses(old, List.of()));
    if (next.size() > 1 || known.size() > 1) {
      setOtherAddresses(peer);
    }
    next.stream().filter(entry -> !known.contains(entry)).forEach(this::refresh);
  }

  void remove(String peer) {
    entriesOf(peer).forEach(entry -> setAddresses(entry, List.of()));
    entries.remove(peer);
    endpoint.removePeer(NanoClock.nowNs(), peer);
  }

  boolean isListed(String peer) {
    return entries.containsKey(peer);
  }

  /** Called before a silent peer is probed. It does not call the endpoint. */
  void onProbe(String peer) {
    for (Entry entry : entriesOf(peer)) {
      transport.onProbe(entry.addresses);
      refresh(entry);
    }
  }

  /** Called when the datagram that is being read has brought a peer up. */
  void onUp(String peer) {
    entriesOf(peer).forEach(entry -> transport.onUp(entry.addresses));
  }

  /** Returns why a last look-up of the peer gave no address, or an empty string. */
  String resolveError(String peer) {
    return entriesOf(peer).stream()
        .map(entry -> entry.error)
        .filter(error -> !error.isEmpty())
        .findFirst()
        .orElse("");
  }

  void close() {
    resolver.close();
  }

  /** Starts a look-up, unless none is needed, or one is running or has just ended. */
  private void refresh(Entry entry) {
    if (entry.address.literal() == null && NanoClock.nowNs() >= entry.nextResolveNs) {
      entry.nextResolveNs = Time.NEVER;
      resolver.request(entry.address.host(), entry.slow, result -> onResolved(entry, result));
    }
  }

  /** Moves on to the next address, since a look-up happens only while the peer is silent. */
  private void onResolved(Entry entry, AsyncResolver.Result result) {
    if (!entriesOf(entry.peer).contains(entry)) {
      return;
    }
    entry.slow = result.slow();
    List<InetSocketAddress> usable =
        result.addresses().stream()
            .filter(host -> scope.whyUnreachable(host) == null)
            .map(host -> new InetSocketAddress(host, entry.address.port()))
            .distinct()
            .toList();
    if (usable.isEmpty()) {
      recordResult(entry, describeFailure(entry.address.host(), result));
      return;
    }
    recordResult(entry, "");
    setAddresses(entry, usable);
    int last = entry.current == null ? -1 : usable.indexOf(entry.current);
    InetSocketAddress next = usable.get((last + 1) % usable.size());
    if (!next.equals(entry.current)) {
      entry.current = next;
      if (entriesOf(entry.peer).get(0) == entry) {
        endpoint.resolved(NanoClock.nowNs(), entry.peer, next);
      } else {
        setOtherAddresses(entry.peer);
      }
    }
  }

  private void setOtherAddresses(String peer) {
    List<InetSocketAddress> others = new ArrayList<>();
    for (Entry entry : entriesOf(peer).subList(1, entriesOf(peer).size())) {
      if (entry.current != null) {
        others.add(entry.current);
      }
    }
    endpoint.setOtherAddresses(NanoClock.nowNs(), peer, others);
  }

  private List<Entry> entriesOf(String peer) {
    return entries.getOrDefault(peer, List.of());
  }

  private String describeFailure(String host, AsyncResolver.Result result) {
    if (!result.failure().isEmpty()) {
      return "looking up the host " + host + " failed: " + result.failure();
    }
    if (!result.addresses().isEmpty()) {
      return "the host " + host + " " + scope.whyUnreachable(result.addresses().get(0));
    }
    return HostPort.hasZone(host)
        ? "the interface of " + host + " is absent, or has no link-local address"
        : "the host " + host + " is unknown";
  }

  /** The new ones are listed first, so that one that stays is never unlisted. */
  private void setAddresses(Entry entry, List<InetSocketAddress> addresses) {
    addresses.forEach(transport::list);
    entry.addresses.forEach(transport::unlist);
    entry.addresses = addresses;
  }

  private static void recordResult(Entry entry, String error) {
    entry.nextResolveNs = NanoClock.nowNs() + RESOLVE_INTERVAL_NS;
    String line = Names.printable(error);
    if (!line.isEmpty() && entry.error.isEmpty()) {
      LOG.warn("Peer '{}': {}; the look-up will be repeated", entry.peer, line);
    }
    entry.error = line;
  }
}
