package dev.tactus.chaos.net;

import dev.tactus.chaos.scenario.DirectedLink;
import dev.tactus.chaos.scenario.NodeInterfaces;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A namespace for each node, on a bridge in one more, with no way to the host's network. The
 * sender's tc is the bottleneck, and the receiver's nftables injects loss, cuts and the MTU. Delay
 * is netem's, unless the kernel lacks it or the scenario needs the {@link BridgeProxyProcess}
 * anyway. A node's links are addresses of its one device, which the rules tell apart.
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
  private final NodeInterfaces interfaces;
  private final int nodes;
  private boolean netem;
  private @Nullable BridgeProxyProcess proxy;

  private NamespaceNetwork(NodeInterfaces interfaces) {
    this.interfaces = interfaces;
    nodes = interfaces.nodes();
  }

  static NamespaceNetwork open(NodeInterfaces interfaces, List<Faults> plannedFaults)
      throws IOException {
    NamespaceNetwork network = new NamespaceNetwork(interfaces);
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
      String addresses =
          interfaces.of(node).stream()
              .map(number -> "address add " + host(number) + "/24 dev eth0\n")
              .collect(Collectors.joining());
      namespaces.get(node).ip(addresses + up("eth0") + LOOPBACK);
    }
    boolean hasNetem = hasNetem(bridge);
    if (plannedFaults.stream().anyMatch(each -> KernelRules.needsProxy(each, hasNetem))) {
      proxy = new BridgeProxyProcess(bridge, interfaces, BRIDGE_ADDRESS);
    }
    netem = hasNetem && proxy == null;
    for (DirectedLink link : interfaces.between(interfaces.all(), interfaces.all())) {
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

  /** Gives each direction that leaves a node a class of its own. */
  private void addTrafficClasses(int node) throws IOException {
    StringBuilder commands = new StringBuilder(KernelRules.ROOT_QDISC);
    for (DirectedLink link : interfaces.between(interfaces.of(node), interfaces.all())) {
      String match =
          proxy == null
              ? "dst " + host(link.to()) + "/32"
              : "dport " + proxyPorts.get(link) + " 0xffff";
      String shape = KernelRules.shapingCommands(classId(link), Faults.NONE, netem);
      shaped.put(link, shape);
      commands.append(shape);
      commands.append("filter add dev eth0 parent 1: protocol ip prio 1 u32 match ip src ");
      commands.append(host(link.from())).append("/32 match ip ").append(match);
      commands.append(" flowid 1:").append(classId(link)).append('\n');
    }
    namespaces.get(node).tc(commands.toString());
  }

  private int classId(DirectedLink link) {
    return 1 + link.to() + interfaces.placeOf(link.from()) * interfaces.all().size();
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
    List<Integer> own = interfaces.of(node);
    return (own.size() == 1 ? host(own.get(0)) : "0.0.0.0") + ":" + NODE_PORT;
  }

  @Override
  public String host(int number) {
    return hostOf(number);
  }

  @Override
  public String address(DirectedLink link) {
    return proxy == null
        ? host(link.to()) + ":" + NODE_PORT
        : BRIDGE_ADDRESS + ":" + proxyPorts.get(link);
  }

  @Override
  public void change(Map<DirectedLink, Faults> changes) throws IOException {
    for (int node = 0; node < nodes; node++) {
      String dropsBefore = dropRules(node);
      StringBuilder shapes = new StringBuilder();
      for (Map.Entry<DirectedLink, Faults> change : changes.entrySet()) {
        DirectedLink link = change.getKey();
        if (interfaces.nodeOf(link.from()) == node) {
          String shape = KernelRules.shapingCommands(classId(link), change.getValue(), netem);
          if (!shape.equals(shaped.put(link, shape))) {
            shapes.append(shape);
          }
          if (proxy != null) {
            proxy.set(link, KernelRules.forProxy(change.getValue()));
          }
        } else if (interfaces.nodeOf(link.to()) == node) {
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
    for (DirectedLink link : interfaces.between(interfaces.all(), interfaces.of(node))) {
      String source =
          proxy == null
              ? "ip saddr " + host(link.from())
              : "udp sport " + proxyPorts.get(link.reversed());
      String match = "ip daddr " + host(link.to()) + " " + source;
      rules.append(KernelRules.dropRules(match, Objects.requireNonNull(faults.get(link))));
    }
    return rules.toString();
  }

  static String hostOf(int number) {
    return SUBNET + (number + 1);
  }

  @Override
  public void close() {
    if (proxy != null) {
      proxy.close();
    }
    namespaces.forEach(NetworkNamespace::close);
  }
}
