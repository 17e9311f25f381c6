package dev.tactus.chaos.net;

import dev.tactus.chaos.scenario.Link;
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
 * sender's tc is the bottleneck, and the receiver's nftables loses, cuts and limits the size. Delay
 * is netem's, unless the kernel lacks it or the scenario needs the {@link HubProxy} anyway.
 */
final class NamespaceNetwork implements Network {
  private static final String SUBNET = "10.77.0.";
  private static final String HUB = SUBNET + "254";
  private static final String LOOPBACK = "link set dev lo up\n";
  private static final int NODE_PORT = 7400;

  private final List<Namespace> all = new ArrayList<>();
  private final Map<Link, Faults> faults = new HashMap<>();
  private final Map<Link, Integer> proxyPorts = new HashMap<>();
  private final Map<Link, String> shaped = new HashMap<>();
  private final int nodes;
  private boolean netem;
  private @Nullable HubProxy proxy;

  private NamespaceNetwork(int nodes) {
    this.nodes = nodes;
  }

  static NamespaceNetwork open(int nodes, List<Faults> foreseen) throws IOException {
    NamespaceNetwork network = new NamespaceNetwork(nodes);
    try {
      network.build(foreseen);
      return network;
    } catch (IOException | RuntimeException failure) {
      network.close();
      throw failure;
    }
  }

  private void build(List<Faults> foreseen) throws IOException {
    for (int i = 0; i <= nodes; i++) {
      all.add(new Namespace());
    }
    Namespace hub = all.get(nodes);
    hub.ip(
        "link add name hub type bridge mcast_snooping 0\n"
            + ("address add " + HUB + "/24 dev hub\n")
            + up("hub"));
    for (int node = 0; node < nodes; node++) {
      hub.ip(
          ("link add name n" + node + " type veth peer name eth0 netns " + all.get(node).pid())
              + ("\nlink set dev n" + node + " master hub\n")
              + up("n" + node));
      all.get(node).ip("address add " + host(node) + "/24 dev eth0\n" + up("eth0") + LOOPBACK);
    }
    boolean hasNetem = hasNetem(hub);
    if (foreseen.stream().anyMatch(each -> KernelRules.needsProxy(each, hasNetem))) {
      proxy = new HubProxy(hub, nodes, HUB);
    }
    netem = hasNetem && proxy == null;
    List<Integer> numbers = IntStream.range(0, nodes).boxed().toList();
    for (Link link : Link.between(numbers, numbers)) {
      faults.put(link, Faults.NONE);
      if (proxy != null) {
        proxyPorts.put(link, proxy.set(link, Faults.NONE));
      }
    }
    for (int node = 0; node < nodes; node++) {
      classify(node);
    }
  }

  /** No IPv6 address, so no multicast; and no offloaded batch, which a rule would see as one. */
  private static String up(String device) {
    String set = "link set dev " + device;
    String noAddress =
        Files.exists(Path.of("/proc/net/if_inet6")) ? set + " addrgenmode none\n" : "";
    return noAddress + set + " gso_max_segs 1 multicast off up\n";
  }

  private static boolean hasNetem(Namespace hub) {
    try {
      hub.tc("qdisc add dev lo root netem delay 1ms\n");
      return true;
    } catch (IOException unknownKind) {
      return false;
    }
  }

  /** Gives each of a node's peers a class of its own. */
  private void classify(int node) throws IOException {
    StringBuilder commands = new StringBuilder("qdisc add dev eth0 root handle 1: htb\n");
    for (int peer = 0; peer < nodes; peer++) {
      if (peer != node) {
        String match =
            proxy == null
                ? "dst " + host(peer) + "/32"
                : "dport " + proxyPorts.get(new Link(node, peer)) + " 0xffff";
        String shape = KernelRules.shape(peer + 1, Faults.NONE, netem);
        shaped.put(new Link(node, peer), shape);
        commands.append(shape);
        commands.append("filter add dev eth0 parent 1: protocol ip prio 1 u32 match ip ");
        commands.append(match).append(" flowid 1:").append(peer + 1).append('\n');
      }
    }
    all.get(node).tc(commands.toString());
  }

  @Override
  public String description() {
    return "namespaces with nftables and tc"
        + (netem ? ", netem for delay" : "")
        + (proxy == null ? "" : ", and the proxy between them for delay and the rest");
  }

  @Override
  public List<String> launcher(int node) {
    return all.get(node).launcher();
  }

  @Override
  public String bind(int node) {
    return host(node) + ":" + NODE_PORT;
  }

  @Override
  public String address(Link link) {
    return proxy == null ? bind(link.to()) : HUB + ":" + proxyPorts.get(link);
  }

  @Override
  public void change(Map<Link, Faults> changes) throws IOException {
    for (int node = 0; node < nodes; node++) {
      String dropsBefore = drops(node);
      StringBuilder shapes = new StringBuilder();
      for (Map.Entry<Link, Faults> change : changes.entrySet()) {
        Link link = change.getKey();
        if (link.from() == node) {
          String shape = KernelRules.shape(link.to() + 1, change.getValue(), netem);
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
        all.get(node).tc(shapes.toString());
      }
      if (!drops(node).equals(dropsBefore)) {
        all.get(node).nft(drops(node));
      }
    }
  }

  /** Returns one transaction that replaces all of a receiver's rules. */
  private String drops(int node) {
    StringBuilder rules =
        new StringBuilder("add table ip chaos\n")
            .append("add chain ip chaos arriving { type filter hook prerouting priority 0; }\n")
            .append("flush chain ip chaos arriving\n");
    for (int peer = 0; peer < nodes; peer++) {
      Link link = new Link(peer, node);
      if (peer != node) {
        String match =
            proxy == null
                ? "ip saddr " + host(peer)
                : "udp sport " + proxyPorts.get(link.reversed());
        rules.append(KernelRules.drops(match, Objects.requireNonNull(faults.get(link))));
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
    all.forEach(Namespace::close);
  }
}
