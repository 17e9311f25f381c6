package dev.tactus.internal;

import dev.tactus.HostResolver;
import dev.tactus.internal.io.Clock;
import dev.tactus.internal.io.Turns;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Time;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lists peers at the endpoint, and keeps looking up those that have a host name. For the I/O
 * thread.
 */
final class Directory {
  private static final Logger LOG = LoggerFactory.getLogger(Directory.class);

  /** Just under the pace of the probes that ask for a look-up, so that each of them gets one. */
  private static final long LOOK_UP_EVERY_NS = 900 * Time.MILLISECOND;

  private static final class Listing {
    final String peer;
    final HostPort address;
    @Nullable InetAddress current;
    String trouble = "";
    long nextLookUpNs;
    boolean slow;

    Listing(String peer, HostPort address) {
      this.peer = peer;
      this.address = address;
    }
  }

  private final Endpoint endpoint;
  private final Reach reach;
  private final LookUps lookUps;
  private final Map<String, Listing> byHostName = new HashMap<>();

  Directory(Endpoint endpoint, Turns turns, Reach reach, HostResolver resolver, Executor threads) {
    this.endpoint = endpoint;
    this.reach = reach;
    lookUps = new LookUps(resolver, threads, LookUps.Loop.of(turns));
  }

  void add(String peer, HostPort address) {
    reach.check(peer, address);
    InetAddress literal = address.literal();
    Listing known = byHostName.get(peer);
    if (literal != null) {
      endpoint.addPeer(Clock.nowNs(), peer, new InetSocketAddress(literal, address.port()));
      byHostName.remove(peer);
    } else if (known == null || !known.address.equals(address)) {
      endpoint.addPeer(Clock.nowNs(), peer, null);
      byHostName.put(peer, new Listing(peer, address));
      refresh(peer);
    }
  }

  void remove(String peer) {
    byHostName.remove(peer);
    endpoint.removePeer(Clock.nowNs(), peer);
  }

  /** Starts a look-up, unless one is running or has just ended. It does not call the endpoint. */
  void refresh(String peer) {
    Listing listing = byHostName.get(peer);
    if (listing != null && Clock.nowNs() >= listing.nextLookUpNs) {
      listing.nextLookUpNs = Time.NEVER;
      lookUps.request(listing.address.host(), listing.slow, answer -> choose(listing, answer));
    }
  }

  /** Says why the peer's last look-up gave no address, or returns an empty string. */
  String trouble(String peer) {
    Listing listing = byHostName.get(peer);
    return listing == null ? "" : listing.trouble;
  }

  void close() {
    lookUps.close();
  }

  /** Moves on to the next address, since a look-up happens only while the peer is silent. */
  private void choose(Listing listing, LookUps.Answer answer) {
    if (byHostName.get(listing.peer) != listing) {
      return;
    }
    listing.slow = answer.slow();
    if (!answer.failure().isEmpty()) {
      String host = listing.address.host();
      ended(listing, "looking up the host " + host + " failed: " + answer.failure());
      return;
    }
    List<InetAddress> found = answer.addresses();
    List<InetAddress> usable = found.stream().filter(a -> reach.obstacle(a) == null).toList();
    if (usable.isEmpty()) {
      String fault = found.isEmpty() ? "is unknown" : reach.obstacle(found.get(0));
      ended(listing, "the host " + listing.address.host() + " " + fault);
      return;
    }
    ended(listing, "");
    int last = listing.current == null ? -1 : usable.indexOf(listing.current);
    InetAddress next = usable.get((last + 1) % usable.size());
    if (!next.equals(listing.current)) {
      listing.current = next;
      endpoint.resolved(
          Clock.nowNs(), listing.peer, new InetSocketAddress(next, listing.address.port()));
    }
  }

  private static void ended(Listing listing, String trouble) {
    listing.nextLookUpNs = Clock.nowNs() + LOOK_UP_EVERY_NS;
    String line = Names.printable(trouble);
    if (!line.isEmpty() && listing.trouble.isEmpty()) {
      LOG.warn("Peer '{}': {}; the look-up will be repeated", listing.peer, line);
    }
    listing.trouble = line;
  }
}
