package dev.tactus.internal;

import dev.tactus.Link;
import dev.tactus.internal.input.LinkSource;
import dev.tactus.internal.io.IoThread;
import dev.tactus.internal.io.LinkTransport;
import dev.tactus.internal.io.TcpFallbackTransport;
import dev.tactus.internal.io.TcpLimits;
import dev.tactus.internal.io.Transport;
import dev.tactus.internal.io.UdpTransport;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * A node's sockets.
 *
 * @param main those at the bound address
 * @param transport all of them. Without links or TCP, it is the main one itself.
 */
record NodeSockets(UdpTransport main, Transport transport) {
  /** A port that is free for UDP may be taken for TCP. */
  private static final int FREE_PORT_ATTEMPTS = 16;

  static NodeSockets bind(NodeConfig config, AddressScope scope, IoThread thread) {
    int attempts = config.tcp && scope.local().getPort() == 0 ? FREE_PORT_ATTEMPTS : 1;
    while (true) {
      try {
        return tryBind(config, scope, thread);
      } catch (IOException e) {
        if (--attempts == 0) {
          String where = NetUtil.toSocketAddressString(scope.local());
          throw new UncheckedIOException("cannot bind " + where + ": " + e.getMessage(), e);
        }
      }
    }
  }

  private static NodeSockets tryBind(NodeConfig config, AddressScope scope, IoThread thread)
      throws IOException {
    UdpTransport main =
        new UdpTransport(thread, scope.local(), config.socketBufferBytes, config.maxPeers);
    try {
      List<LinkTransport.Spec> specs = config.links.stream().map(NodeSockets::spec).toList();
      LinkTransport links =
          specs.isEmpty() ? null : new LinkTransport(thread, main, specs, config.listsIpv6());
      if (!config.tcp) {
        return new NodeSockets(main, links == null ? main : links);
      }
      TcpLimits limits = TcpLimits.of(config.maxPeers, Liveness.of(config).detectWithinNs());
      return new NodeSockets(main, new TcpFallbackTransport(thread, main, links, limits));
    } catch (IOException | RuntimeException e) {
      thread.runAndWait(main::close);
      throw e;
    }
  }

  private static LinkTransport.Spec spec(Link link) {
    return new LinkTransport.Spec(
        link.name(), LinkSource.parse(link.name(), link.where()), link.budget().isPresent());
  }
}
