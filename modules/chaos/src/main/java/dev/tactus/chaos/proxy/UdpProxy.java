package dev.tactus.chaos.proxy;

import java.io.IOException;
import java.net.InetSocketAddress;

/**
 * A named proxy. Each change is in force when its method returns.
 *
 * <p>Threads: any thread may call it. This object's lock guards the addresses and the enabled flag.
 * Work on the {@link ClientRelay} is handed to the event loop and awaited. The loop never takes
 * this lock.
 */
public final class UdpProxy {
  private final ProxyEventLoop loop;
  private final String name;
  private final ClientRelay relay;
  private Endpoints endpoints;
  private boolean enabled;

  private record Endpoints(
      InetSocketAddress listen, String upstreamText, UpstreamResolver upstream) {
    static Endpoints of(String listen, String upstream) {
      Endpoints endpoints =
          new Endpoints(
              SocketAddresses.resolve("listen", listen), upstream, new UpstreamResolver(upstream));
      InetSocketAddress server = endpoints.upstream().address();
      if (server != null
          && server.getPort() == endpoints.listen().getPort()
          && (server.equals(endpoints.listen())
              || (endpoints.listen().getAddress().isAnyLocalAddress()
                  && server.getAddress().isLoopbackAddress()))) {
        throw new IllegalArgumentException("upstream is the proxy's own address: " + upstream);
      }
      return endpoints;
    }
  }

  /** Makes a proxy that is not yet enabled. */
  public UdpProxy(
      ProxyEventLoop loop, ProxyLimits limits, String name, String listen, String upstream) {
    this.loop = loop;
    this.name = name;
    endpoints = Endpoints.of(listen, upstream);
    relay = new ClientRelay(loop, limits);
  }

  /** Returns its name. */
  public String name() {
    return name;
  }

  /** Returns its address, with the port that the system chose once it has been enabled. */
  public synchronized String listen() {
    return SocketAddresses.format(endpoints.listen());
  }

  /** Returns the server's address as it was given. */
  public synchronized String upstream() {
    return endpoints.upstreamText();
  }

  /** Says whether it listens. */
  public synchronized boolean isEnabled() {
    return enabled;
  }

  /** Binds its socket, or closes it and forgets all clients. Toxics stay. */
  public synchronized void setEnabled(boolean enable) throws IOException {
    Endpoints now = endpoints;
    if (enable && !enabled) {
      InetSocketAddress bound = loop.call(() -> relay.start(now.listen(), now.upstream()));
      endpoints = new Endpoints(bound, now.upstreamText(), now.upstream());
    } else if (!enable && enabled) {
      loop.call(
          () -> {
            relay.stop();
            return false;
          });
    }
    enabled = enable;
  }

  /** Says whether either address is another than this proxy's. */
  public synchronized boolean differs(String listen, String upstream) {
    return !SocketAddresses.resolve("listen", listen).equals(endpoints.listen())
        || !upstream.equals(endpoints.upstreamText());
  }

  /** Changes its addresses and state. If the new address cannot be bound, it stays as it was. */
  public synchronized void update(String listen, String upstream, boolean enable)
      throws IOException {
    Endpoints before = endpoints;
    boolean wasEnabled = enabled;
    if (differs(listen, upstream)) {
      Endpoints moved = Endpoints.of(listen, upstream);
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
    loop.execute(() -> relay.put(toxic));
  }

  /** Removes a toxic. */
  public void remove(String toxic) {
    loop.execute(() -> relay.remove(toxic));
  }

  /** Returns one direction's counts. */
  public ProxyCounters counters(ProxyDirection direction) {
    return relay.counters(direction);
  }

  /** Returns how many clients have a socket. */
  public int clients() throws IOException {
    return loop.call(relay::clients);
  }
}
