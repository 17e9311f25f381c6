package dev.tactus;

import static dev.tactus.OwnNetwork.sh;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Links that are named by their interfaces. Each cable leads to a router in another namespace,
 * which passes what is sent to 10.9.0.1 back to the hub. The best route leads through the cable
 * {@code dead}, on which the router drops everything.
 */
@ExtendWith(OwnNetwork.class)
class InterfaceLinksTest extends SocketTest {
  private static final String ROUTER =
      """
      ip link set lo up
      echo 1 > /proc/sys/net/ipv4/ip_forward
      nft add table ip r
      nft "add chain ip r raw { type filter hook prerouting priority -300; }"
      nft "add chain ip r pre { type nat hook prerouting priority -100; }"
      nft "add chain ip r post { type nat hook postrouting priority 100; }"
      nft add rule ip r raw iifname dead drop
      nft add rule ip r pre ip daddr 10.9.0.1 dnat to 10.3.0.2
      nft add rule ip r post oifname hub masquerade
      """;

  private long router;

  @Test
  void aLinkLeavesThroughItsInterfaceWhichMayComeLateAndChangeItsAddress() throws Exception {
    Node hub = startHub();
    Node a = start(device("a", TransportKind.EPOLL));
    CompletableFuture<Void> early = a.send("hub", "c", bytes("x"));
    assertThat(a.ledger("hub").orElseThrow().datagramsSent()).isZero();

    cable("modem", 2, 20);
    succeeds(early);

    sh("ip addr flush dev modem");
    CompletableFuture<Void> down = hub.send("a", "c", bytes("x"));
    sh("ip addr add 10.2.0.7/24 dev modem; ip route add default via 10.2.0.1 metric 20");
    succeeds(a.send("hub", "c", bytes("x")));
    succeeds(down);

    sh("ip link del modem");
    cable("modem", 4, 20);
    succeeds(a.send("hub", "c", bytes("x")));
  }

  /** Its short form is the test above, and {@code TcpFallbackTest}. */
  @Test
  @Tag("slow")
  void tcpLeavesThroughTheInterfaceToo() throws Exception {
    startHub();
    cable("modem", 2, 20);
    atRouter("nft add rule ip r raw ip protocol udp drop");

    succeeds(start(device("a", TransportKind.EPOLL).tcp(true)).send("hub", "c", bytes("x")));
  }

  /** Its short form is {@code SeveralLinksTest}. */
  @Test
  @Tag("slow")
  void withoutEpollALinkFollowsItsAddressWhereTheHostRoutesBySource() throws Exception {
    startHub();
    cable("modem", 2, 20);
    String bySource = "ip route add default via 10.2.0.1 table 2";
    sh("ip rule add from 10.2.0.0/24 table 2; " + bySource);
    Node a = start(device("a", TransportKind.NIO));
    succeeds(a.send("hub", "c", bytes("x")));

    sh("ip addr flush dev modem; ip addr add 10.2.0.7/24 dev modem; " + bySource);
    succeeds(a.send("hub", "c", bytes("x")));
  }

  private static NodeBuilder device(String name, TransportKind transport) {
    return node(name, transport)
        .insecure()
        .link(Link.of("mobile", "modem"))
        .peer("hub", "10.9.0.1:7400");
  }

  @Override
  Node start(NodeBuilder builder) {
    Node node = super.start(builder);
    node.subscribe("c", message -> {});
    return node;
  }

  private Node startHub() throws IOException, InterruptedException {
    // It ends with this JVM, which holds its standard input.
    Process holder = new ProcessBuilder("unshare", "--net", "sh", "-c", "echo; exec cat").start();
    closing(holder::destroy);
    assertThat(holder.getInputStream().read()).isEqualTo('\n');
    router = holder.pid();
    atRouter(ROUTER);
    sh("echo 2 > /proc/sys/net/ipv4/conf/all/rp_filter");
    cable("dead", 1, 10);
    cable("hub", 3, 30);
    return start(Node.builder("hub").insecure().tcp(true).bind("10.3.0.2:7400"));
  }

  private void cable(String name, int network, int metric)
      throws IOException, InterruptedException {
    sh("ip link add %1$s type veth peer name %1$s netns %2$d".formatted(name, router));
    atRouter("ip addr add 10.%2$d.0.1/24 dev %1$s; ip link set %1$s up".formatted(name, network));
    sh("ip addr add 10.%2$d.0.2/24 dev %1$s; ip link set %1$s up".formatted(name, network));
    sh("ip route add default via 10.%d.0.1 metric %d".formatted(network, metric));
  }

  private void atRouter(String script) throws IOException, InterruptedException {
    sh("nsenter --net --target " + router + " sh -ec '" + script + "'");
  }
}
