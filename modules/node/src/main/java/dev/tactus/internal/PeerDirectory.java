package dev.tactus.internal;

import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.io.UdpTransport;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Time;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lists peers at the endpoint and their addresses at the sockets, and keeps looking up those that
 * have a host name. For the I/O thread.
 */
final class PeerDirectory {
  private static final Logger LOG = LoggerFactory.getLogger(PeerDirectory.class);

  /** Just under the pace of the probes that ask for a look-up, so that each of them gets one. */
  private static final long LOOK_UP_EVERY_NS = 900 * Time.MILLISECOND;

  private static final class Listing {
    final String peer;
    final HostPort address;
    List<InetSocketAddress> addresses = List.of();
    @Nullable InetSocketAddress current;
    String trouble = "";
    long nextLookUpNs;
    boolean slow;

    Listing(String peer, HostPort address) {
      this.peer = peer;
      this.address = address;
    }
  }

  private final Endpoint endpoint;
  private final UdpTransport sockets;
  private final AddressScope reach;
  private final AsyncResolver lookUps;
  private final Map<String, Listing> listings = new HashMap<>();

  PeerDirectory(
      Endpoint endpoint, UdpTransport sockets, AddressScope reach, AsyncResolver lookUps) {
    this.endpoint = endpoint;
    this.sockets = sockets;
    this.reach = reach;
    this.lookUps = lookUps;
  }

  void add(String peer, HostPort address) {
    reach.check(peer, address);
    InetAddress host = address.literal();
    Listing known = listings.get(peer);
    if (host == null && known != null && known.address.equals(address)) {
      return;
    }
    InetSocketAddress literal = host == null ? null : new InetSocketAddress(host, address.port());
    endpoint.addPeer(NanoClock.nowNs(), peer, literal);
    Listing listing = new Listing(peer, address);
    listings.put(peer, listing);
    if (literal != null) {
      setAddresses(listing, List.of(literal));
    }
    if (known != null) {
      setAddresses(known, List.of());
    }
    refresh(listing);
  }

  void remove(String peer) {
    Listing listing = listings.remove(peer);
    if (listing != null) {
      setAddresses(listing, List.of());
    }
    endpoint.removePeer(NanoClock.nowNs(), peer);
  }

  /** Says that a silent peer is about to be probed. It does not call the endpoint. */
  void onProbe(String peer) {
    Listing listing = listings.get(peer);
    if (listing != null) {
      sockets.onProbe(listing.addresses);
      refresh(listing);
    }
  }

  /** Says that the datagram that is being read has brought a peer up. */
  void onUp(String peer) {
    Listing listing = listings.get(peer);
    if (listing != null) {
      sockets.onUp(listing.addresses);
    }
  }

  /** Says why the peer's last look-up gave no address, or returns an empty string. */
  String trouble(String peer) {
    Listing listing = listings.get(peer);
    return listing == null ? "" : listing.trouble;
  }

  void close() {
    lookUps.close();
  }

  /** Starts a look-up, unless none is needed, or one is running or has just ended. */
  private void refresh(Listing listing) {
    if (listing.address.literal() == null && NanoClock.nowNs() >= listing.nextLookUpNs) {
      listing.nextLookUpNs = Time.NEVER;
      lookUps.request(listing.address.host(), listing.slow, answer -> choose(listing, answer));
    }
  }

  /** Moves on to the next address, since a look-up happens only while the peer is silent. */
  private void choose(Listing listing, AsyncResolver.Answer answer) {
    if (listings.get(listing.peer) != listing) {
      return;
    }
    listing.slow = answer.slow();
    List<InetSocketAddress> usable =
        answer.addresses().stream()
            .filter(host -> reach.obstacle(host) == null)
            .map(host -> new InetSocketAddress(host, listing.address.port()))
            .distinct()
            .toList();
    if (usable.isEmpty()) {
      ended(listing, fault(listing.address.host(), answer));
      return;
    }
    ended(listing, "");
    setAddresses(listing, usable);
    int last = listing.current == null ? -1 : usable.indexOf(listing.current);
    InetSocketAddress next = usable.get((last + 1) % usable.size());
    if (!next.equals(listing.current)) {
      listing.current = next;
      endpoint.resolved(NanoClock.nowNs(), listing.peer, next);
    }
  }

  private String fault(String host, AsyncResolver.Answer answer) {
    if (!answer.failure().isEmpty()) {
      return "looking up the host " + host + " failed: " + answer.failure();
    }
    if (!answer.addresses().isEmpty()) {
      return "the host " + host + " " + reach.obstacle(answer.addresses().get(0));
    }
    return HostPort.hasZone(host)
        ? "the interface of " + host + " is absent, or has no link-local address"
        : "the host " + host + " is unknown";
  }

  /** The new ones are listed first, so that one that stays is never unlisted. */
  private void setAddresses(Listing listing, List<InetSocketAddress> addresses) {
    addresses.forEach(sockets::list);
    listing.addresses.forEach(sockets::unlist);
    listing.addresses = addresses;
  }

  private static void ended(Listing listing, String trouble) {
    listing.nextLookUpNs = NanoClock.nowNs() + LOOK_UP_EVERY_NS;
    String line = Names.printable(trouble);
    if (!line.isEmpty() && listing.trouble.isEmpty()) {
      LOG.warn("Peer '{}': {}; the look-up will be repeated", listing.peer, line);
    }
    listing.trouble = line;
  }
}
