package dev.tactus.chaos.net;

import dev.tactus.chaos.proxy.PeerRelay;
import dev.tactus.chaos.proxy.ProxyEventLoop;
import dev.tactus.chaos.scenario.DirectedLink;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A network with a {@link PeerRelay} between each pair of nodes. */
final class ProxyNetwork implements ScenarioNetwork {
  /** The UDP payload that Ethernet carries, as the namespaces' devices do. */
  private static final int ETHERNET_MTU = 1_472;

  private final ProxyEventLoop loop = new ProxyEventLoop();
  private final String host;
  private final Map<DirectedLink, PeerRelay> relays = new HashMap<>();

  ProxyNetwork(int nodes, String host) throws IOException {
    this.host = host;
    try {
      for (int low = 0; low < nodes; low++) {
        for (int high = low + 1; high < nodes; high++) {
          PeerRelay relay = new PeerRelay(loop, InetAddress.getByName(host), relays.size());
          relays.put(new DirectedLink(low, high), relay);
          relays.put(new DirectedLink(high, low), relay);
          relay.setFaults(0, onEthernet(Faults.NONE));
          relay.setFaults(1, onEthernet(Faults.NONE));
        }
      }
    } catch (IOException failure) {
      loop.close();
      throw failure;
    }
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
  public String address(DirectedLink link) {
    return host + ":" + port(link);
  }

  int port(DirectedLink link) {
    return relay(link).port(side(link));
  }

  @Override
  public void change(Map<DirectedLink, Faults> faults) {
    faults.forEach((link, changed) -> relay(link).setFaults(side(link), onEthernet(changed)));
  }

  private static Faults onEthernet(Faults faults) {
    return faults.mtu() == 0 || faults.mtu() > ETHERNET_MTU ? faults.withMtu(ETHERNET_MTU) : faults;
  }

  private PeerRelay relay(DirectedLink link) {
    return Objects.requireNonNull(relays.get(link));
  }

  private static int side(DirectedLink link) {
    return link.from() < link.to() ? 0 : 1;
  }

  @Override
  public void close() {
    loop.close();
  }
}
