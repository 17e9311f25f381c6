package dev.tactus.chaos;

import dev.tactus.chaos.proxy.NamedProxy;
import dev.tactus.chaos.proxy.ProxyDirection;
import dev.tactus.chaos.proxy.ProxyEventLoop;
import dev.tactus.chaos.proxy.ProxyLimits;
import dev.tactus.chaos.proxy.ProxyProtocol;
import dev.tactus.chaos.proxy.SocketAddresses;
import dev.tactus.chaos.proxy.Toxic;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.net.InetSocketAddress;

/**
 * A UDP proxy with faults, inside your own JVM. Any thread may use it, and each change is in force
 * when its method returns.
 *
 * <pre>{@code
 * try (ChaosProxy proxy = ChaosProxy.start("127.0.0.1:5353")) {
 *   proxy.setFaults(Faults.parse("loss=30%,delay=100ms,seed=1"));
 *   runClientAgainst(proxy.address());
 * }
 * }</pre>
 *
 * <p>Each client gets its own socket toward the server, and suffers the faults on its own. At most
 * 1,024 clients are kept, each until it has been idle for a minute.
 */
public final class ChaosProxy implements AutoCloseable {
  private final ProxyEventLoop loop;
  private final NamedProxy proxy;
  private final InetSocketAddress address;

  private ChaosProxy(ProxyEventLoop loop, NamedProxy proxy) {
    this.loop = loop;
    this.proxy = proxy;
    address = SocketAddresses.resolve("listen", proxy.route().listen());
  }

  /**
   * Starts a proxy on a free port of 127.0.0.1; see {@link #start(String, String)}.
   *
   * @throws IOException if no port can be bound
   */
  public static ChaosProxy start(String upstream) throws IOException {
    return start("127.0.0.1:0", upstream);
  }

  /**
   * Starts a proxy without faults.
   *
   * @throws IllegalArgumentException if an address is not {@code host:port} or {@code [IPv6]:port}
   * @throws IOException if {@code listen} cannot be bound
   */
  public static ChaosProxy start(String listen, String upstream) throws IOException {
    ProxyEventLoop loop = new ProxyEventLoop();
    try {
      NamedProxy proxy =
          new NamedProxy(
              loop,
              ProxyLimits.DEFAULT,
              "proxy",
              new NamedProxy.Route(listen, upstream, ProxyProtocol.UDP));
      proxy.setEnabled(true);
      return new ChaosProxy(loop, proxy);
    } catch (IOException | RuntimeException failure) {
      loop.close();
      throw failure;
    }
  }

  /** Returns the address that clients send to. */
  public InetSocketAddress address() {
    return address;
  }

  /** Sets the faults of both directions. {@link Faults#NONE} ends them. */
  public void setFaults(Faults faults) {
    setUpstreamFaults(faults);
    setDownstreamFaults(faults);
  }

  /** Sets the faults on the way to the server. */
  public void setUpstreamFaults(Faults faults) {
    proxy.put(Toxic.of(ProxyDirection.UPSTREAM, faults));
  }

  /** Sets the faults on the way back to the clients. */
  public void setDownstreamFaults(Faults faults) {
    proxy.put(Toxic.of(ProxyDirection.DOWNSTREAM, faults));
  }

  /** Frees the sockets and the thread. Delayed datagrams are dropped. */
  @Override
  public void close() {
    loop.close();
  }
}
