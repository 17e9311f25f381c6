package dev.tactus;

import static dev.tactus.OwnNetwork.sh;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Nodes on the kernel's own interfaces, neighbour table, firewall and NAT. */
@ExtendWith(OwnNetwork.class)
class HostNetworkTest extends SocketTest {
  private static final String CABLE =
      """
      ip link add near type veth peer name far
      for end in near far; do ip link set $end addrgenmode none; ip link set $end up; done
      """;

  private static final String LINK_LOCAL_CABLE =
      CABLE + "ip addr add fe80::1/64 dev near nodad; ip addr add fe80::2/64 dev far nodad";

  private int callers;

  @Test
  void aWildcardListenerAnswersFromTheAddressThatWasCalled() throws Exception {
    sh(CABLE + "ip addr add 10.1.0.9/24 dev near; ip addr add fd00::9/64 dev near nodad");
    sh("ip addr add 10.1.0.1/24 dev near; ip addr add fd00::1/64 dev near nodad");
    sh("ip addr add fe80::9/64 dev far nodad");
    sh("ip addr add fe80::8/64 dev near nodad; ip addr add fe80::1:1/64 dev near nodad");
    sh(
        """
        nft add table inet f
        nft 'add chain inet f in { type filter hook input priority 0; }'
        nft add rule inet f in udp sport 7400-7401 ct state new drop
        """);
    List<Node> listeners = new ArrayList<>();
    for (TransportKind transport : TransportKind.values()) {
      String bind = "0.0.0.0:" + (7400 + transport.ordinal());
      listeners.add(receiving(node("hub", transport).bind(bind)));
    }

    callAll(listeners, "10.1.0.9", "10.1.0.1");
    callAll(listeners, "[fd00::9]", "[fd00::1]");
    callAll(listeners, "[fe80::9%far]", "[fe80::1:1%far]");
    sh("ip addr add 10.1.0.2/24 dev near; ip addr add fd00::2/64 dev near nodad");
    callAll(listeners, "10.1.0.9", "10.1.0.2");
    callAll(listeners, "[fd00::9]", "[fd00::2]");
  }

  @Test
  void peersThatListEachOtherFollowAHostWhoseAddressChanges() throws Exception {
    sh(CABLE + "ip addr add 10.1.0.1/32 dev near; ip addr add 10.1.0.9/32 dev near");
    List<Node> roamers = new ArrayList<>();
    for (TransportKind transport : TransportKind.values()) {
      String bind = "0.0.0.0:" + (7400 + transport.ordinal());
      Node roamer = receiving(node("roamer", transport).bind(bind));
      Node hub = receiving(node("hub", transport).bind("10.1.0.9:0"));
      hub.addPeer("roamer", "10.1.0.1:" + roamer.address().getPort());
      succeeds(hub.send("roamer", "c", bytes("x")));
      roamer.addPeer("hub", addressOf(hub));
      roamers.add(roamer);
    }

    sh("ip addr del 10.1.0.1/32 dev near");

    sendFromAll(roamers, "hub");
  }

  @Test
  void neighboursThatAreSwitchedOffStallNoLivePeer() throws Exception {
    // The kernel never gives these neighbours up, so a socket that they fill stays full.
    sh(CABLE + "ip addr add 10.1.0.1/16 dev near");
    sh("ip ntable change name arp_cache dev near retrans 60000");
    for (TransportKind transport : TransportKind.values()) {
      Node live = receiving(node("live", transport).bind("127.0.0.1:0"));
      Node late = receiving(node("late", transport).bind("127.0.0.1:0"));
      Node hub = start(node("hub", transport).insecure().socketBufferBytes(32 << 10), live);
      succeeds(hub.send("live", "c", bytes("x")));

      upTo(240).forEach(i -> hub.addPeer("off " + i, "10.1.1." + (i + 1) + ":7400"));
      await().until(() -> hub.ledger("off 239").orElseThrow().datagramsSent() >= 2);

      sendNumbers(hub, "live", "c", 100, 1000);
      hub.addPeer("late", addressOf(late));
      succeeds(hub.send("late", "c", bytes("x")));
      assertThat(late.ledger("hub").orElseThrow().address().orElseThrow().getPort())
          .isEqualTo(hub.address().getPort());
      assertThat(hub.ledger().sendErrors()).isZero();
      hub.close(Duration.ZERO);
    }
  }

  @Test
  void anAdapterThatReturnsUnderItsNameIsUsedAgain() throws Exception {
    sh(LINK_LOCAL_CABLE);
    List<Node> dialers = new ArrayList<>();
    List<Node> listeners = new ArrayList<>();
    for (TransportKind transport : TransportKind.values()) {
      for (String bind : List.of("[::]:0", "[fe80::2%far]:0")) {
        Node b = receiving(node("b", transport).bind(bind));
        listeners.add(b);
        dialers.add(receiving(node("a", transport).peer("b", "[fe80::2%near]:" + portOf(b))));
      }
    }
    sendFromAll(dialers, "b");

    sh("ip link del near");
    Node early =
        receiving(Node.builder("early").peer("b", "[fe80::2%near]:" + portOf(listeners.get(0))));
    await().until(() -> early.ledger("b").orElseThrow().trouble().orElse("").contains("interface"));
    dialers.add(early);
    sh(LINK_LOCAL_CABLE);

    sendFromAll(dialers, "b");
    sendFromAll(listeners, "a");
  }

  /**
   * Its twins in virtual time are {@code
   * afterALongSilenceEveryFourthProbeLeavesFromAPortThatChanges} and {@code
   * aLateAnswerAtAnAlternatePortMovesThePeerThereForGood}, in {@code UdpTransportTest}.
   */
  @Test
  @Tag("slow")
  void aStaleNatEntryThatProbesKeepAliveIsPassed() throws Exception {
    sh("nft add table ip n; nft 'add chain ip n out { type nat hook output priority -100; }'");
    sh("nft add rule ip n out ip daddr 127.0.0.9 dnat to 127.0.0.2");
    List<Node> dialers = new ArrayList<>();
    List<Node> old = new ArrayList<>();
    for (TransportKind transport : TransportKind.values()) {
      for (int i = 0; i < 3; i++) {
        Node b = receiving(node("b", transport).bind("127.0.0.2:0"));
        old.add(b);
        dialers.add(receiving(node("a", transport).peer("b", "127.0.0.9:" + portOf(b))));
      }
    }
    sendFromAll(dialers, "b");

    sh("nft flush chain ip n out; nft add rule ip n out ip daddr 127.0.0.9 dnat to 127.0.0.3");
    List<Node> moved = new ArrayList<>();
    for (int i = 0; i < old.size(); i++) {
      // The old one says goodbye, or dies without a word, or leaves its address to another node.
      Node b = old.get(i);
      if (i % 3 == 1) {
        b.setFaults(faults("loss=1"));
      }
      b.close(Duration.ZERO);
      if (i % 3 == 2) {
        receiving(Node.builder("other").bind(addressOf(b)));
      }
      moved.add(receiving(Node.builder("b").bind("127.0.0.3:" + portOf(b))));
    }

    List<CompletableFuture<Void>> sends =
        dialers.stream().map(a -> a.send("b", "c", bytes("x"))).toList();
    sends.forEach(send -> assertThat(send).succeedsWithin(Duration.ofSeconds(45)));
    sendFromAll(moved, "a");
  }

  private void callAll(List<Node> listeners, String from, String to) {
    List<Node> dialers = new ArrayList<>();
    for (Node listener : listeners) {
      NodeBuilder dialer = Node.builder("caller " + callers++).bind(from + ":0");
      dialers.add(receiving(dialer.peer("hub", to + ":" + portOf(listener))));
    }
    sendFromAll(dialers, "hub");
  }

  private Node receiving(NodeBuilder builder) {
    Node node = start(builder.insecure());
    node.subscribe("c", message -> {});
    return node;
  }

  private static int portOf(Node node) {
    return node.address().getPort();
  }

  private static void sendFromAll(List<Node> nodes, String peer) {
    nodes.stream()
        .map(node -> node.send(peer, "c", bytes("x")))
        .toList()
        .forEach(SocketTest::succeeds);
  }
}
