package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The interfaces of link-local IPv6 addresses (RFC 4007). An address holds its interface's index,
 * but an adapter that is unplugged returns with a new one, and only its name stays.
 */
final class Ipv6Zones {
  private static final Logger LOG = LoggerFactory.getLogger(Ipv6Zones.class);

  static final long REFRESH_NS = Time.SECOND;

  private final Map<Integer, Zone> byIndex = new HashMap<>();
  private final Map<String, Zone> byName = new HashMap<>();

  /** One interface, under all the indexes that it has had. */
  static final class Zone {
    private final @Nullable String name;
    private int index;
    private long errorsSeen;
    private long refreshedNs = Time.LONG_AGO;

    private Zone(@Nullable String name) {
      this.name = name;
    }

    /** Whether a send has failed since the last call, as those to a dead index do. */
    boolean takeErrors(SendErrors errors) {
      boolean any = errors.count() != errorsSeen;
      errorsSeen = errors.count();
      return any;
    }

    /** Asks the system for the present index, unless it has just done so. */
    void refresh(long nowNs) {
      if (name == null || nowNs - refreshedNs < REFRESH_NS) {
        return;
      }
      refreshedNs = nowNs;
      try {
        NetworkInterface found = NetworkInterface.getByName(name);
        index = found == null ? index : found.getIndex();
      } catch (SocketException e) {
        LOG.debug("Cannot find the interface {}: {}", name, e.getMessage());
      }
    }

    /** Returns the address with the present index: the same object, if it has that. */
    InetSocketAddress apply(InetSocketAddress address) {
      if (indexOf(address.getAddress()) == index) {
        return address;
      }
      try {
        byte[] bytes = address.getAddress().getAddress();
        return new InetSocketAddress(
            Inet6Address.getByAddress(null, bytes, index), address.getPort());
      } catch (UnknownHostException e) {
        throw new IllegalArgumentException(address + " is no IPv6 address", e);
      }
    }
  }

  /** Returns the interface index of a link-local address, and 0 for any other. */
  static int indexOf(InetAddress address) {
    return address instanceof Inet6Address ipv6 && ipv6.isLinkLocalAddress()
        ? ipv6.getScopeId()
        : 0;
  }

  /** Returns the zone of a link-local address, and null for any other. */
  @Nullable Zone of(InetAddress address) {
    int index = indexOf(address);
    if (index == 0) {
      return null;
    }
    Zone zone = byIndex.get(index);
    if (zone == null) {
      String name = nameOf((Inet6Address) address);
      zone = name == null ? new Zone(null) : byName.computeIfAbsent(name, Zone::new);
      zone.index = index;
      byIndex.put(index, zone);
    }
    return zone;
  }

  private static @Nullable String nameOf(Inet6Address address) {
    try {
      NetworkInterface named = address.getScopedInterface();
      NetworkInterface found =
          named != null ? named : NetworkInterface.getByIndex(address.getScopeId());
      return found == null ? null : found.getName();
    } catch (SocketException e) {
      LOG.debug("Cannot find the interface of {}: {}", address, e.getMessage());
      return null;
    }
  }
}
