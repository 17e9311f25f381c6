package dev.tactus.chaos.net;

import dev.tactus.chaos.proxy.PeerRelay;
import dev.tactus.chaos.proxy.ProxyEventLoop;
import dev.tactus.chaos.scenario.DirectedLink;
import dev.tactus.chaos.scenario.NodeInterfaces;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;

/** A network with a {@link PeerRelay} between each pair of nodes. */
final class ProxyNetwork implements ScenarioNetwork {
  /** The UDP payload that Ethernet carries, as the namespaces' devices do. */
  private static final int ETHERNET_MTU = 1_472;

  private final ProxyEventLoop loop = new ProxyEventLoop();
  private final String host;
  private final NodeInterfaces interfaces;
  private final IntFunction<String> hosts;

  /** By the two nodes, the lower first. */
  private final Map<List<Integer>, PeerRelay> relays = new HashMap<>();

  /**
   * Opens the relays.
   *
   * @param host the address that they bind
   * @param hosts the address that each interface sends from
   */
  ProxyNetwork(NodeInterfaces interfaces, String host, IntFunction<String> hosts)
      throws IOException {
    this.interfaces = interfaces;
    this.host = host;
    this.hosts = hosts;
    try {
      for (int low = 0; low < interfaces.nodes(); low++) {
        for (int high = low + 1; high < interfaces.nodes(); high++) {
          List<List<InetAddress>> sources = List.of(sources(low), sources(high));
          relays.put(
              List.of(low, high),
              new PeerRelay(loop, InetAddress.getByName(host), sources, 2 * relays.size()));
        }
      }
    } catch (IOException failure) {
      loop.close();
      throw failure;
    }
    interfaces.between(interfaces.all(), interfaces.all()).forEach(link -> set(link, Faults.NONE));
  }

  /** A node's interfaces are 127.0.0.1, 127.0.0.2 and so on. */
  static ProxyNetwork onLoopback(NodeInterfaces interfaces) throws IOException {
    IntFunction<String> hosts = number -> "127.0.0." + (1 + interfaces.placeOf(number));
    for (int number : interfaces.all()) {
      try {
        new DatagramSocket(0, InetAddress.getByName(hosts.apply(number))).close();
      } catch (BindException absent) {
        throw new IOException(
            "a node's links need the loopback address %s; add it to the loopback interface"
                .formatted(hosts.apply(number)),
            absent);
      }
    }
    return new ProxyNetwork(interfaces, "127.0.0.1", hosts);
  }

  private List<InetAddress> sources(int node) throws IOException {
    List<InetAddress> sources = new ArrayList<>();
    for (int number : interfaces.of(node)) {
      sources.add(InetAddress.getByName(host(number)));
    }
    return sources;
  }

  @Override
  public String description() {
    return "the proxy, on loopback";
  }

  @Override
  public List<String> launcher(int node) {
    return List.of();
  }

  @Override
  public String bind(int node) {
    return host + ":0";
  }

  @Override
  public String host(int number) {
    return hosts.apply(number);
  }

  @Override
  public String address(DirectedLink link) {
    return host + ":" + port(link);
  }

  int port(DirectedLink link) {
    return relay(link).port(1 - side(link), interfaces.placeOf(link.to()));
  }

  @Override
  public void change(Map<DirectedLink, Faults> faults) {
    faults.forEach(this::set);
  }

  private void set(DirectedLink link, Faults faults) {
    int from = interfaces.placeOf(link.from());
    relay(link).setFaults(side(link), from, interfaces.placeOf(link.to()), onEthernet(faults));
  }

  private static Faults onEthernet(Faults faults) {
    return faults.mtu() == 0 || faults.mtu() > ETHERNET_MTU ? faults.withMtu(ETHERNET_MTU) : faults;
  }

  private PeerRelay relay(DirectedLink link) {
    int from = interfaces.nodeOf(link.from());
    int to = interfaces.nodeOf(link.to());
    return Objects.requireNonNull(relays.get(List.of(Math.min(from, to), Math.max(from, to))));
  }

  private static int side(DirectedLink link) {
    return link.from() < link.to() ? 0 : 1;
  }

  @Override
  public void close() {
    loop.close();
  }
}
