package dev.tactus.internal;

import dev.tactus.Link;
import dev.tactus.internal.input.HostPort;
import dev.tactus.internal.input.LinkSource;
import io.netty.util.NetUtil;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a node binds, and so whom it can talk to.
 *
 * @param loopbackOnly whether it has no key and is not insecure
 * @param links where its named links leave from
 */
record AddressScope(InetSocketAddress local, boolean loopbackOnly, List<LinkSource> links) {
  private static final String NEEDS_KEY =
      "is beyond loopback, which needs a cluster key or, on a network that you trust, insecure";

  /** Chooses the address to bind, and refuses it or a listed peer if it is out of reach. */
  static AddressScope of(NodeConfig config) {
    boolean loopbackOnly = !config.hasKey() && !config.insecure;
    List<LinkSource> links =
        config.links.stream().map(link -> LinkSource.parse(link.name(), link.where())).toList();
    AddressScope scope = new AddressScope(localAddress(config, loopbackOnly), loopbackOnly, links);
    if (loopbackOnly && !scope.local.getAddress().isLoopbackAddress()) {
      throw new IllegalArgumentException("the address to bind, " + config.bind + ", " + NEEDS_KEY);
    }
    for (int i = 0; i < links.size(); i++) {
      scope.checkLink(config.links, i);
    }
    config.peers.forEach((peer, given) -> given.all().forEach(each -> scope.check(peer, each)));
    return scope;
  }

  void check(String peer, HostPort address) {
    String whyUnreachable = address.literal() == null ? null : whyUnreachable(address.literal());
    if (whyUnreachable != null) {
      throw new IllegalArgumentException(
          "peer '" + peer + "' at " + address + " " + whyUnreachable);
    }
  }

  /** An interface may be absent, so only its name can tell that it is loopback. */
  private void checkLink(List<Link> named, int number) {
    Link link = named.get(number);
    InetAddress address = links.get(number).address();
    for (int i = 0; i < number; i++) {
      if (links.get(i).isSameAs(links.get(number))) {
        throw new IllegalArgumentException(
            "links '%s' and '%s' both leave from %s"
                .formatted(named.get(i).name(), link.name(), link.where()));
      }
    }
    boolean loopback = address == null ? link.where().matches("lo0?") : address.isLoopbackAddress();
    if (loopbackOnly && !loopback) {
      throw new IllegalArgumentException(
          "link '" + link.name() + "' at " + link.where() + " " + NEEDS_KEY);
    }
  }

  /** Returns why this node cannot talk to an address, or null if it can. */
  @Nullable String whyUnreachable(InetAddress remote) {
    if (loopbackOnly && !remote.isLoopbackAddress()) {
      return NEEDS_KEY;
    }
    if (remote.isMulticastAddress() || remote.isAnyLocalAddress()) {
      return "is not the address of one host";
    }
    if (!links.isEmpty()) {
      boolean reached =
          links.stream()
              .anyMatch(link -> link.address() == null || isIpv4(link.address()) == isIpv4(remote));
      return reached ? null : "has another IP version than every link";
    }
    InetAddress bound = local.getAddress();
    if (!bound.isAnyLocalAddress() && isIpv4(bound) != isIpv4(remote)) {
      return "has another IP version than the bound address " + NetUtil.toAddressString(bound);
    }
    return null;
  }

  private static boolean isIpv4(InetAddress address) {
    return address instanceof Inet4Address;
  }

  private static InetSocketAddress localAddress(NodeConfig config, boolean loopbackOnly) {
    HostPort bind = config.bind;
    if (bind != null) {
      InetAddress host = bind.literal() != null ? bind.literal() : lookUp(config, bind);
      return new InetSocketAddress(host, bind.port());
    }
    if (!loopbackOnly) {
      return new InetSocketAddress(0);
    }
    return new InetSocketAddress(config.listsIpv6() ? NetUtil.LOCALHOST6 : NetUtil.LOCALHOST4, 0);
  }

  private static InetAddress lookUp(NodeConfig config, HostPort bind) {
    try {
      List<InetAddress> found = config.resolver.resolve(bind.host());
      return found.stream().findFirst().orElseThrow(UnknownHostException::new);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("the host to bind, " + bind.host() + ", is unknown", e);
    }
  }
}
