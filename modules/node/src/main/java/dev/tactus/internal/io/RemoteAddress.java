package dev.tactus.internal.io;

import dev.tactus.internal.io.Binding.Kind;
import dev.tactus.protocol.api.Time;
import org.jspecify.annotations.Nullable;

/**
 * One remote address: whether it is active, and which binding sends to it. An initiator gets its
 * replies from the binding that it sent to. Toward an address that we only dial, the system picks
 * the source, so that a host that roams follows its routes.
 */
final class RemoteAddress {
  /**
   * Linux sends to a neighbour for eight seconds after it last answered, and only then starts to
   * queue. A live address that is quiet for longer loses nothing but batching.
   */
  static final long QUIET_NS = 5 * Time.SECOND;

  /** The silence after which other ports are tried. A late answer at the old one still counts. */
  static final long STALE_NS = 15 * Time.SECOND;

  /** Of so many probes, one leaves from the main binding and one from an alternate port. */
  private static final int PROBE_CYCLE = 4;

  /** Where a datagram leaves from. */
  enum Source {
    USUAL,
    MAIN,
    ALTERNATE_PORT
  }

  private final Ipv6Zones.@Nullable Zone zone;
  private int listings;
  private boolean initiated;
  private long lastReceivedNs = Time.LONG_AGO;
  private @Nullable Binding source;
  private long lastReceivedAtSourceNs;
  private long silentSinceNs = Time.NEVER;
  private boolean probeDue;
  private int probes;

  RemoteAddress(Ipv6Zones.@Nullable Zone zone) {
    this.zone = zone;
  }

  Ipv6Zones.@Nullable Zone zone() {
    return zone;
  }

  /** Changes the count of listed peers that have this address, and returns the new count. */
  int addListings(int change) {
    listings += change;
    return listings;
  }

  int listings() {
    return listings;
  }

  boolean isListed() {
    return listings > 0;
  }

  long lastReceivedNs() {
    return lastReceivedNs;
  }

  boolean isActive(long nowNs) {
    return nowNs - lastReceivedNs < QUIET_NS;
  }

  /** Whether it chose which of our addresses it sends to, with this datagram or an earlier one. */
  boolean isInitiator(boolean hello) {
    return hello || initiated || !isListed();
  }

  /** Returns the binding that sends to it, or null if that is the main one. */
  @Nullable Binding source() {
    return source != null && source.isOpen() ? source : null;
  }

  void onDatagram(long nowNs, Binding at, boolean hello) {
    lastReceivedNs = nowNs;
    initiated |= hello;
    if (at == source) {
      lastReceivedAtSourceNs = nowNs;
    } else if (hello || shouldMoveTo(nowNs, at)) {
      moveTo(nowNs, at);
    }
  }

  /** Called when the next datagram is a probe for a listed peer that is silent. */
  void onProbe(long nowNs) {
    silentSinceNs = Math.min(silentSinceNs, nowNs);
    probeDue = true;
  }

  /** Called when the listed peer is up. */
  void endProbes() {
    silentSinceNs = Time.NEVER;
    probeDue = false;
    probes = 0;
  }

  /** Returns where the next datagram leaves from. */
  Source nextSource(long nowNs) {
    if (!probeDue) {
      return Source.USUAL;
    }
    probeDue = false;
    probes = (probes + 1) % PROBE_CYCLE;
    if (probes == 0 && nowNs - silentSinceNs >= STALE_NS) {
      return Source.ALTERNATE_PORT;
    }
    return probes == PROBE_CYCLE / 2 ? Source.MAIN : Source.USUAL;
  }

  void moveTo(long nowNs, Binding at) {
    source = isInitiator(false) || at.kind() == Kind.ALTERNATE_PORT ? at : null;
    lastReceivedAtSourceNs = nowNs;
  }

  /**
   * The peer follows our source address, and we follow its destination. If both moved at once, with
   * datagrams in flight to two bindings, they would never settle. So a binding in use is kept.
   */
  private boolean shouldMoveTo(long nowNs, Binding at) {
    if (source == null) {
      return isInitiator(false);
    }
    return !source.isOpen()
        || (source.kind() == Kind.MAIN && at.kind() == Kind.LOCAL_ADDRESS)
        || nowNs - lastReceivedAtSourceNs >= QUIET_NS;
  }
}
