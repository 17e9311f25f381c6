package dev.tactus.chaos.net;

import dev.tactus.chaos.scenario.DirectedLink;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A namespace for each node, on a bridge in one more, with no way to the host's network. The
 * sender's tc is the bottleneck, and the receiver's nftables injects loss, cuts and the MTU. Delay
 * is netem's, unless the kernel lacks it or the scenario needs the {@link BridgeProxyProcess}
 * anyway.
 */
final class NamespaceNetwork implements ScenarioNetwork {
  private static final String SUBNET = "10.77.0.";
  private static final String BRIDGE_ADDRESS = SUBNET + "254";
  private static final String LOOPBACK = "link set dev lo up\n";
  private static final int NODE_PORT = 7400;

  private final List<NetworkNamespace> namespaces = new ArrayList<>();
  private final Map<DirectedLink, Faults> faults = new HashMap<>();
  private final Map<DirectedLink, Integer> proxyPorts = new HashMap<>();
  private final Map<DirectedLink, String> shaped = new HashMap<>();
  private final int nodes;
  private boolean netem;
  private @Nullable BridgeProxyProcess proxy;

  private NamespaceNetwork(int nodes) {
    this.nodes = nodes;
  }

  static NamespaceNetwork open(int nodes, List<Faults> plannedFaults) throws IOException {
    NamespaceNetwork network = new NamespaceNetwork(nodes);
    try {
      network.build(plannedFaults);
      return network;
    } catch (IOException | RuntimeException failure) {
      network.close();
      throw failure;
    }
  }

  private void build(List<Faults> plannedFaults) throws IOException {
    for (int i = 0; i <= nodes; i++) {
      namespaces.add(new NetworkNamespace());
    }
    NetworkNamespace bridge = namespaces.get(nodes);
    bridge.ip(
        "link add name hub type bridge mcast_snooping 0\n"
            + ("address add " + BRIDGE_ADDRESS + "/24 dev hub\n")
            + up("hub"));
    for (int node = 0; node < nodes; node++) {
      bridge.ip(
          ("link add name n"
                  + node
                  + " type veth peer name eth0 netns "
                  + namespaces.get(node).pid())
              + ("\nlink set dev n" + node + " master hub\n")
              + up("n" + node));
      namespaces
          .get(node)
          .ip("address add " + host(node) + "/24 dev eth0\n" + up("eth0") + LOOPBACK);
    }
    boolean hasNetem = hasNetem(bridge);
    if (plannedFaults.stream().anyMatch(each -> KernelRules.needsProxy(each, hasNetem))) {
      proxy = new BridgeProxyProcess(bridge, nodes, BRIDGE_ADDRESS);
    }
    netem = hasNetem && proxy == null;
    List<Integer> numbers = IntStream.range(0, nodes).boxed().toList();
    for (DirectedLink link : DirectedLink.between(numbers, numbers)) {
      faults.put(link, Faults.NONE);
      if (proxy != null) {
        proxyPorts.put(link, proxy.set(link, Faults.NONE));
      }
    }
    for (int node = 0; node < nodes; node++) {
      addTrafficClasses(node);
    }
  }

  /** No IPv6 address, so no multicast; and no offloaded batch, which a rule would see as one. */
  private static String up(String device) {
    String set = "link set dev " + device;
    String noAddress =
        Files.exists(Path.of("/proc/net/if_inet6")) ? set + " addrgenmode none\n" : "";
    return noAddress + set + " gso_max_segs 1 multicast off up\n";
  }

  private static boolean hasNetem(NetworkNamespace bridge) {
    try {
      bridge.tc("qdisc add dev lo root netem delay 1ms\n");
      return true;
    } catch (IOException unknownKind) {
      return false;
    }
  }

  /** Gives each of a node's peers a class of its own. */
  private void addTrafficClasses(int node) throws IOException {
    StringBuilder commands = new StringBuilder(KernelRules.ROOT_QDISC);
    for (int peer = 0; peer < nodes; peer++) {
      if (peer != node) {
        String match =
            proxy == null
                ? "dst " + host(peer) + "/32"
                : "dport " + proxyPorts.get(new DirectedLink(node, peer)) + " 0xffff";
        String shape = KernelRules.shapingCommands(peer + 1, Faults.NONE, netem);
        shaped.put(new DirectedLink(node, peer), shape);
        commands.append(shape);
        commands.append("filter add dev eth0 parent 1: protocol ip prio 1 u32 match ip ");
        commands.append(match).append(" flowid 1:").append(peer + 1).append('\n');
      }
    }
    namespaces.get(node).tc(commands.toString());
  }

  @Override
  public String description() {
    return "namespaces with nftables and tc"
        + (netem ? ", netem for delay" : "")
        + (proxy == null ? "" : ", and the proxy between them for delay and the rest");
  }

  @Override
  public List<String> launcher(int node) {
    return namespaces.get(node).launcher();
  }

  @Override
  public String bind(int node) {
    return host(node) + ":" + NODE_PORT;
  }

  @Override
  public String address(DirectedLink link) {
    return proxy == null ? bind(link.to()) : BRIDGE_ADDRESS + ":" + proxyPorts.get(link);
  }

  @Override
  public void change(Map<DirectedLink, Faults> changes) throws IOException {
    for (int node = 0; node < nodes; node++) {
      String dropsBefore = dropRules(node);
      StringBuilder shapes = new StringBuilder();
      for (Map.Entry<DirectedLink, Faults> change : changes.entrySet()) {
        DirectedLink link = change.getKey();
        if (link.from() == node) {
          String shape = KernelRules.shapingCommands(link.to() + 1, change.getValue(), netem);
          if (!shape.equals(shaped.put(link, shape))) {
            shapes.append(shape);
          }
          if (proxy != null) {
            proxy.set(link, KernelRules.forProxy(change.getValue()));
          }
        } else if (link.to() == node) {
          faults.put(link, change.getValue());
        }
      }
      if (!shapes.isEmpty()) {
        namespaces.get(node).tc(shapes.toString());
      }
      if (!dropRules(node).equals(dropsBefore)) {
        namespaces.get(node).nft(dropRules(node));
      }
    }
  }

  /** Returns one transaction that replaces all of a receiver's rules. */
  private String dropRules(int node) {
    StringBuilder rules =
        new StringBuilder("add table ip chaos\n")
            .append("add chain ip chaos arriving { type filter hook prerouting priority 0; }\n")
            .append("flush chain ip chaos arriving\n");
    for (int peer = 0; peer < nodes; peer++) {
      DirectedLink link = new DirectedLink(peer, node);
      if (peer != node) {
        String match =
            proxy == null
                ? "ip saddr " + host(peer)
                : "udp sport " + proxyPorts.get(link.reversed());
        rules.append(KernelRules.dropRules(match, Objects.requireNonNull(faults.get(link))));
      }
    }
    return rules.toString();
  }

  private static String host(int node) {
    return SUBNET + (node + 1);
  }

  @Override
  public void close() {
    if (proxy != null) {
      proxy.close();
    }
    namespaces.forEach(NetworkNamespace::close);
  }
}
