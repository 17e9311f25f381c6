package dev.tactus.internal.io;

import dev.tactus.internal.io.Binding.Kind;
import dev.tactus.protocol.api.Time;
import org.jspecify.annotations.Nullable;

/**
 * One remote address: whether it is heard, and which binding sends to it. A caller is answered from
 * the binding that it called. Toward an address that we only dial, the system picks the source, so
 * that a host that roams follows its routes.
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
  enum Way {
    USUAL,
    MAIN,
    ALTERNATE_PORT
  }

  private final Ipv6Zones.@Nullable Zone zone;
  private int listings;
  private boolean called;
  private long heardNs = Time.LONG_AGO;
  private @Nullable Binding source;
  private long heardAtSourceNs;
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

  boolean isListed() {
    return listings > 0;
  }

  boolean isHeard(long nowNs) {
    return nowNs - heardNs < QUIET_NS;
  }

  /** Whether it chose which of our addresses it sends to, with this datagram or an earlier one. */
  boolean isCaller(boolean hello) {
    return hello || called || !isListed();
  }

  /** Returns the binding that it should hear from, or null if that is the main one. */
  @Nullable Binding source() {
    return source != null && source.isOpen() ? source : null;
  }

  void onDatagram(long nowNs, Binding at, boolean hello) {
    heardNs = nowNs;
    called |= hello;
    if (at == source) {
      heardAtSourceNs = nowNs;
    } else if (hello || shouldMoveTo(nowNs, at)) {
      moveTo(nowNs, at);
    }
  }

  /** Says that the next datagram is a probe for a listed peer that is silent. */
  void onProbe(long nowNs) {
    silentSinceNs = Math.min(silentSinceNs, nowNs);
    probeDue = true;
  }

  /** Says that the listed peer is up. */
  void endProbes() {
    silentSinceNs = Time.NEVER;
    probeDue = false;
    probes = 0;
  }

  /** Returns the way for the next datagram. */
  Way takeWay(long nowNs) {
    if (!probeDue) {
      return Way.USUAL;
    }
    probeDue = false;
    probes = (probes + 1) % PROBE_CYCLE;
    if (probes == 0 && nowNs - silentSinceNs >= STALE_NS) {
      return Way.ALTERNATE_PORT;
    }
    return probes == PROBE_CYCLE / 2 ? Way.MAIN : Way.USUAL;
  }

  void moveTo(long nowNs, Binding at) {
    source = isCaller(false) || at.kind() == Kind.ALTERNATE_PORT ? at : null;
    heardAtSourceNs = nowNs;
  }

  /**
   * The peer follows our source address as we follow its destination. If both did so at once, with
   * datagrams under way to two bindings, they would never settle. So one that is in use is kept.
   */
  private boolean shouldMoveTo(long nowNs, Binding at) {
    if (source == null) {
      return isCaller(false);
    }
    return !source.isOpen()
        || (source.kind() == Kind.MAIN && at.kind() == Kind.LOCAL_ADDRESS)
        || nowNs - heardAtSourceNs >= QUIET_NS;
  }
}
