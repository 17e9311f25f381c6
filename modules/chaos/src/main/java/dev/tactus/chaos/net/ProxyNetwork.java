package dev.tactus.chaos.net;

import dev.tactus.chaos.proxy.Loop;
import dev.tactus.chaos.proxy.Wire;
import dev.tactus.chaos.scenario.Link;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A {@link Wire} of our proxy between each two nodes. */
final class ProxyNetwork implements Network {
  private final Loop loop = new Loop();
  private final String host;
  private final Map<Link, Wire> wires = new HashMap<>();

  ProxyNetwork(int nodes, String host) throws IOException {
    this.host = host;
    try {
      for (int low = 0; low < nodes; low++) {
        for (int high = low + 1; high < nodes; high++) {
          Wire wire = new Wire(loop, InetAddress.getByName(host), wires.size());
          wires.put(new Link(low, high), wire);
          wires.put(new Link(high, low), wire);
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
  public String address(Link link) {
    return host + ":" + port(link);
  }

  int port(Link link) {
    return wire(link).port(side(link));
  }

  @Override
  public void change(Map<Link, Faults> faults) {
    faults.forEach((link, changed) -> wire(link).setFaults(side(link), changed));
  }

  private Wire wire(Link link) {
    return Objects.requireNonNull(wires.get(link));
  }

  private static int side(Link link) {
    return link.from() < link.to() ? 0 : 1;
  }

  @Override
  public void close() {
    loop.close();
  }
}
