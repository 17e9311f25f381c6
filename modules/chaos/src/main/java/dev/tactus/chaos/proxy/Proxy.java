package dev.tactus.chaos.proxy;

import java.io.IOException;
import java.net.InetSocketAddress;

/** A named proxy, as its controller sees it. Each change is in force when its method returns. */
public final class Proxy {
  private final Loop loop;
  private final String name;
  private final Relay relay;
  private Route route;
  private boolean enabled;

  private record Route(InetSocketAddress listen, String upstreamText, Upstream upstream) {
    static Route of(String listen, String upstream) {
      Route route =
          new Route(Addresses.resolve("listen", listen), upstream, new Upstream(upstream));
      InetSocketAddress server = route.upstream().address();
      if (server != null
          && server.getPort() == route.listen().getPort()
          && (server.equals(route.listen())
              || (route.listen().getAddress().isAnyLocalAddress()
                  && server.getAddress().isLoopbackAddress()))) {
        throw new IllegalArgumentException("upstream is the proxy's own address: " + upstream);
      }
      return route;
    }
  }

  /** Makes a proxy that is not yet enabled. */
  public Proxy(Loop loop, ProxyLimits limits, String name, String listen, String upstream) {
    this.loop = loop;
    this.name = name;
    route = Route.of(listen, upstream);
    relay = new Relay(loop, limits);
  }

  /** Returns its name. */
  public String name() {
    return name;
  }

  /** Returns its address, with the port that the system chose once it has been enabled. */
  public synchronized String listen() {
    return Addresses.format(route.listen());
  }

  /** Returns the server's address as it was given. */
  public synchronized String upstream() {
    return route.upstreamText();
  }

  /** Says whether it listens. */
  public synchronized boolean isEnabled() {
    return enabled;
  }

  /** Binds its socket, or closes it and forgets all clients. Toxics stay. */
  public synchronized void setEnabled(boolean wanted) throws IOException {
    Route now = route;
    if (wanted && !enabled) {
      InetSocketAddress bound = loop.call(() -> relay.start(now.listen(), now.upstream()));
      route = new Route(bound, now.upstreamText(), now.upstream());
    } else if (!wanted && enabled) {
      loop.call(
          () -> {
            relay.stop();
            return false;
          });
    }
    enabled = wanted;
  }

  /** Says whether either address is another than this proxy's. */
  public synchronized boolean differs(String listen, String upstream) {
    return !Addresses.resolve("listen", listen).equals(route.listen())
        || !upstream.equals(route.upstreamText());
  }

  /** Changes its addresses and state. If the new address cannot be bound, it stays as it was. */
  public synchronized void update(String listen, String upstream, boolean wanted)
      throws IOException {
    Route before = route;
    boolean wasEnabled = enabled;
    if (differs(listen, upstream)) {
      Route moved = Route.of(listen, upstream);
      setEnabled(false);
      route = moved;
    }
    try {
      setEnabled(wanted);
    } catch (IOException failure) {
      route = before;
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
  public Counters counters(Direction direction) {
    return relay.counters(direction);
  }

  /** Returns how many clients have a socket. */
  public int clients() throws IOException {
    return loop.call(relay::clients);
  }
}
