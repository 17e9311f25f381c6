package dev.tactus.bench.network;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A {@link LossyLink} whose sender has a second interface to the router. Both ways reach the first
 * lane's receiver in the same time, and share the bottleneck if there is one.
 */
public final class DualHomedLink implements AutoCloseable {
  /** The sender's interfaces, each of which the router has under the same name. */
  public static final List<String> INTERFACES = List.of("lan", "lan2");

  private final LossyLink link;
  private final NamespaceTopology namespaces;

  /**
   * Builds the link.
   *
   * @param sources the folder with the script and the relay's source
   * @param scratch a private folder
   */
  public DualHomedLink(Path sources, Path scratch) throws IOException {
    link = new LossyLink(sources, scratch);
    namespaces = link.namespaces();
    try {
      addInterface();
    } catch (IOException e) {
      link.close();
      throw e;
    }
  }

  /** Returns the link, for its hosts and its bottleneck. */
  public LossyLink link() {
    return link;
  }

  /** Has the kernel open a subflow from the second interface for each connection of MPTCP. */
  public void enableMptcp() throws IOException {
    String limits = "mptcp limits set subflows 2 add_addr_accepted 2\n";
    ip(namespaces.namespace(Side.RECEIVER), limits);
    ip(
        namespaces.namespace(Side.SENDER),
        limits + "mptcp endpoint flush\nmptcp endpoint add 10.77.3.1 dev lan2 subflow\n");
  }

  /** Returns the same hosts, where each process's TCP sockets become MPTCP's. */
  public BenchNetwork withMptcp() throws IOException {
    ExternalCommand.require("mptcpize", "mptcpize");
    return new BenchNetwork() {
      @Override
      public List<String> commandPrefix(Side side) {
        List<String> prefix = new ArrayList<>(link.commandPrefix(side));
        prefix.addAll(List.of("mptcpize", "run"));
        return prefix;
      }

      @Override
      public String host(Side side, int lane) {
        return link.host(side, lane);
      }
    };
  }

  /** Returns how many further subflows the receiver's kernel has ever accepted. */
  public long mptcpJoins() throws IOException {
    String receiver = namespaces.namespace(Side.RECEIVER);
    String counter = "MPTcpExtMPJoinAckRx";
    String table = ExternalCommand.run("ip", "netns", "exec", receiver, "nstat", "-asz", counter);
    return table
        .lines()
        .filter(line -> line.startsWith(counter))
        .mapToLong(line -> Long.parseLong(line.split("\\s+", -1)[1]))
        .sum();
  }

  /** Drops all that passes one interface, at the router, so that the sender is not told. */
  public void cut(String device) throws IOException {
    setRules("iifname %1$s drop\noifname %1$s drop\n".formatted(device));
  }

  /** Ends a cut. */
  public void heal() throws IOException {
    setRules("");
  }

  @Override
  public void close() throws IOException {
    link.close();
  }

  /** What has the second address as its source leaves through the second interface. */
  private void addInterface() throws IOException {
    ip(
        namespaces.namespace(Side.SENDER),
        """
        link add lan2 type veth peer name lan2 netns %s
        address add 10.77.3.1/24 dev lan2
        link set lan2 up
        route add 10.77.2.0/24 via 10.77.3.254 dev lan2 metric 100
        route add 10.77.2.0/24 via 10.77.3.254 dev lan2 table 3
        rule add from 10.77.3.1 table 3
        """
            .formatted(namespaces.router()));
    ip(namespaces.router(), "address add 10.77.3.254/24 dev lan2\nlink set lan2 up\n");
    ip(namespaces.namespace(Side.RECEIVER), "route add 10.77.3.1 dev wan\n");
  }

  private void setRules(String rules) throws IOException {
    ExternalCommand.run(
        List.of("ip", "netns", "exec", namespaces.router(), "nft", "-f", "-"),
        """
        table ip cut
        delete table ip cut
        table ip cut {
        chain passing {
        type filter hook forward priority 0;
        %s }
        }
        """
            .formatted(rules));
  }

  private static void ip(String namespace, String commands) throws IOException {
    ExternalCommand.run(List.of("ip", "-n", namespace, "-batch", "-"), commands);
  }
}
