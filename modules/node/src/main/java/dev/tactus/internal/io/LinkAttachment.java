package dev.tactus.internal.io;

import dev.tactus.internal.input.LinkSource;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a link that is up is attached to the host at present, and so how its sockets are bound.
 *
 * @param source the address to bind, which is the wildcard if there is an interface to bind
 * @param interfaceIndex the interface to bind, or 0
 * @param addresses those at which the link can be called
 */
record LinkAttachment(InetAddress source, int interfaceIndex, List<InetAddress> addresses) {
  private static final InetAddress WILDCARD = new InetSocketAddress(0).getAddress();

  /**
   * Asks the system, which may take long. Returns null if the link is down.
   *
   * @param bindsInterfaces whether sockets can be bound to an interface
   * @param preferIpv6 which of an interface's addresses stands for it, if they cannot
   */
  static @Nullable LinkAttachment find(LinkSource link, boolean bindsInterfaces, boolean preferIpv6)
      throws SocketException {
    InetAddress address = link.address();
    if (address != null) {
      // No interface lists 127.0.0.2.
      boolean up = address.isLoopbackAddress() || isUp(NetworkInterface.getByInetAddress(address));
      return up ? at(address) : null;
    }
    NetworkInterface found = NetworkInterface.getByName(link.text());
    if (found == null || !found.isUp()) {
      return null;
    }
    // An interface keeps its link-local address when it has lost its network.
    List<InetAddress> addresses =
        found
            .inetAddresses()
            .filter(each -> !(each instanceof Inet6Address && each.isLinkLocalAddress()))
            .sorted(Comparator.comparing(each -> (each instanceof Inet6Address) != preferIpv6))
            .toList();
    if (addresses.isEmpty()) {
      return null;
    }
    return bindsInterfaces
        ? new LinkAttachment(WILDCARD, found.getIndex(), addresses)
        : at(addresses.get(0));
  }

  /** Whether sockets that were bound for this one still serve. */
  boolean holdsIn(@Nullable LinkAttachment later) {
    return later != null
        && later.interfaceIndex == interfaceIndex
        && later.addresses.containsAll(addresses);
  }

  /** Whether it has an address of the same IP version. */
  boolean reaches(InetAddress remote) {
    for (int i = 0; i < addresses.size(); i++) {
      if ((addresses.get(i) instanceof Inet4Address) == (remote instanceof Inet4Address)) {
        return true;
      }
    }
    return interfaceIndex != 0 && Ipv6Zones.indexOf(remote) != 0;
  }

  static LinkAttachment at(InetAddress address) {
    return new LinkAttachment(address, 0, List.of(address));
  }

  private static boolean isUp(@Nullable NetworkInterface found) throws SocketException {
    return found != null && found.isUp();
  }
}
