package dev.tactus.chaos.proxy;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;

/**
 * A proxy for UDP, TCP or both. Each change is in force when its method returns.
 *
 * <p>Threads: any thread may call it. This object's lock guards the addresses and the enabled flag.
 * Work on a {@link Relay} is handed to the event loop and awaited. The loop never takes this lock.
 */
public final class NamedProxy {
  /** A port that the system chose for TCP may be taken for UDP. */
  private static final int MAX_PORTS_TRIED = 20;

  private final ProxyEventLoop loop;
  private final String name;
  private final List<ProxyCounters> counters = List.of(new ProxyCounters(), new ProxyCounters());
  private final Relay tcp;
  private final Relay udp;
  private Endpoints endpoints;
  private boolean enabled;

  /** Where a proxy listens, where it forwards to, and what. */
  public record Route(String listen, String upstream, ProxyProtocol protocol) {}

  private record Endpoints(Route route, InetSocketAddress listen, UpstreamResolver upstream) {
    static Endpoints of(Route route) {
      InetSocketAddress listen = SocketAddresses.resolve("listen", route.listen());
      UpstreamResolver upstream = new UpstreamResolver(route.upstream());
      for (InetSocketAddress server : upstream.addresses()) {
        if (server.equals(listen)
            || (server.getPort() == listen.getPort()
                && listen.getAddress().isAnyLocalAddress()
                && server.getAddress().isLoopbackAddress())) {
          throw new IllegalArgumentException(
              "upstream is the proxy's own address: " + route.upstream());
        }
      }
      return new Endpoints(route, listen, upstream);
    }

    Endpoints boundTo(InetSocketAddress bound) {
      Route actual = new Route(SocketAddresses.format(bound), route.upstream(), route.protocol());
      return new Endpoints(actual, bound, upstream);
    }
  }

  /** Makes a proxy that is not yet enabled. */
  public NamedProxy(ProxyEventLoop loop, ProxyLimits limits, String name, Route route) {
    this.loop = loop;
    this.name = name;
    endpoints = Endpoints.of(route);
    tcp = new TcpRelay(loop, limits, this::counters);
    udp = new UdpRelay(loop, limits, this::counters);
  }

  /** Returns its name. */
  public String name() {
    return name;
  }

  /** Returns its route as it was given or, once it has been enabled, with the bound address. */
  public synchronized Route route() {
    return endpoints.route();
  }

  /** Says whether it listens. */
  public synchronized boolean isEnabled() {
    return enabled;
  }

  /** Binds its sockets, or closes them and all its clients'. Toxics stay. */
  public synchronized void setEnabled(boolean enable) throws IOException {
    Endpoints now = endpoints;
    if (enable && !enabled) {
      endpoints = now.boundTo(loop.call(() -> start(now)));
    } else if (!enable && enabled) {
      loop.call(
          () -> {
            stop();
            return false;
          });
    }
    enabled = enable;
  }

  private InetSocketAddress start(Endpoints at) throws IOException {
    ProxyProtocol protocol = at.route().protocol();
    if (protocol != ProxyProtocol.BOTH) {
      return (protocol == ProxyProtocol.TCP ? tcp : udp).start(at.listen(), at.upstream());
    }
    for (int tried = 1; ; tried++) {
      InetSocketAddress bound = tcp.start(at.listen(), at.upstream());
      try {
        return udp.start(bound, at.upstream());
      } catch (IOException taken) {
        stop();
        if (at.listen().getPort() != 0 || tried == MAX_PORTS_TRIED) {
          throw taken;
        }
      }
    }
  }

  private void stop() throws IOException {
    tcp.stop();
    udp.stop();
    loop.releaseClosedPorts();
  }

  /** Says whether this is another route than the proxy's. */
  public synchronized boolean differs(Route other) {
    return !SocketAddresses.resolve("listen", other.listen()).equals(endpoints.listen())
        || !other.upstream().equals(route().upstream())
        || other.protocol() != route().protocol();
  }

  /** Changes its route and state. If the new address cannot be bound, it stays as it was. */
  public synchronized void update(Route route, boolean enable) throws IOException {
    Endpoints before = endpoints;
    boolean wasEnabled = enabled;
    if (differs(route)) {
      Endpoints moved = Endpoints.of(route);
      setEnabled(false);
      endpoints = moved;
    }
    try {
      setEnabled(enable);
    } catch (IOException failure) {
      endpoints = before;
      setEnabled(wasEnabled);
      throw failure;
    }
  }

  /** Adds a toxic, or changes the one of that name. */
  public void put(Toxic toxic) {
    loop.execute(() -> List.of(tcp, udp).forEach(relay -> relay.put(toxic)));
  }

  /** Removes a toxic. */
  public void remove(String toxic) {
    loop.execute(() -> List.of(tcp, udp).forEach(relay -> relay.remove(toxic)));
  }

  /** Returns one direction's counts, over both protocols. */
  public ProxyCounters counters(ProxyDirection direction) {
    return counters.get(direction == ProxyDirection.UPSTREAM ? 0 : 1);
  }

  /** Returns how many clients have a socket. */
  public int clients() throws IOException {
    return loop.call(() -> tcp.clients() + udp.clients());
  }
}
