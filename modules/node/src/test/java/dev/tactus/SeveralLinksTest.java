package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Links that are named by addresses of loopback, and peers with several addresses. */
class SeveralLinksTest extends SocketTest {
  private static final Link CHEAP = Link.of("cheap", "127.0.0.2");
  private static final Link DEAR = Link.parse("dear=127.0.0.3,c-send=1000,c-byte=1");

  @OnBothTransports
  void theDearLinkCarriesTheMessagesWhileTheCheapOneIsCut(TransportKind transport)
      throws Exception {
    Node b = start(node("b", transport));
    List<Integer> numbers = numbersAt(b, "c");
    PortRelay relay = closing(new PortRelay(b));
    Node a = start(node("a", transport).link(DEAR).link(CHEAP).peer("b", relay.address()));
    sendNumbers(a, "b", "c", 20, 1000);
    assertThat(relay.bytesFrom("udp 127.0.0.2")).isGreaterThan(20_000);

    relay.passesUdp = host -> !host.equals("127.0.0.2");
    long before = relay.bytesFrom("udp 127.0.0.3");
    sendNumbers(a, "b", "c", 20, 1000);

    assertThat(relay.bytesFrom("udp 127.0.0.3") - before).isGreaterThan(20_000);
    assertThat(relay.bytesFrom("udp 127.0.0.1")).isZero();
    assertThat(numbers).hasSize(40);
  }

  @OnBothTransports
  void aNodeIsCalledOnEachLinkAndAtItsBoundAddress(TransportKind transport) {
    Node hub = start(node("hub", transport).link(CHEAP).link(DEAR));
    hub.subscribe("c", message -> {});
    for (String host : List.of("127.0.0.2", "127.0.0.3", "127.0.0.1")) {
      Node caller = start(node(host, transport).peer("hub", host + ":" + hub.address().getPort()));
      caller.subscribe("c", message -> {});

      succeeds(caller.send("hub", "c", bytes("x")));
      succeeds(hub.send(host, "c", bytes("x")));
      assertThat(caller.ledger("hub").orElseThrow().address().orElseThrow().getAddress())
          .hasToString("/" + host);
    }
  }

  @Test
  void aLinkMayBeAtTheBoundAddressOrOnItsInterface() {
    Node b = start(Node.builder("b"));
    b.subscribe("c", message -> {});
    for (String where : List.of("127.0.0.1", "lo")) {
      Node a = start(Node.builder(where).link(Link.of("only", where)), b);
      succeeds(a.send("b", "c", bytes("x")));
      assertThat(b.ledger(where).orElseThrow().address()).hasValue(a.address());
    }
  }

  @Test
  void aPeerIsReachedAtWhicheverOfItsAddressesWorks() throws Exception {
    Node b = start(Node.builder("b"));
    b.subscribe("c", message -> {});
    PortRelay first = closing(new PortRelay(b));
    PortRelay second = closing(new PortRelay(b));
    first.passesUdp = host -> false;
    String named = second.address().replace("127.0.0.1", "b.test");
    Node a =
        start(
            Node.builder("a")
                .resolver(host -> List.of(InetAddress.getLoopbackAddress()))
                .peer("b", first.address() + "+" + named));
    succeeds(a.send("b", "c", bytes("x")));

    first.passesUdp = host -> true;
    second.passesUdp = host -> false;
    succeeds(a.send("b", "c", bytes("x")));
  }

  @Test
  void injectedFaultsApplyToEveryLinkAndToTcp() throws Exception {
    Node b = start(Node.builder("b").tcp(true));
    b.subscribe("c", message -> {});
    PortRelay relay = closing(new PortRelay(b));
    NodeBuilder builder = Node.builder("a").link(CHEAP).link(DEAR).tcp(true);
    Node a = start(builder.faults(faults("loss=1")).peer("b", relay.address()));
    var send = a.send("b", "c", bytes("x"));

    await().until(() -> a.ledger("b").orElseThrow().datagramsSent() >= 6);
    assertThat(List.of("udp 127.0.0.2", "udp 127.0.0.3", "tcp 127.0.0.2", "tcp 127.0.0.3"))
        .allMatch(caller -> relay.bytesFrom(caller) == 0);

    relay.passesUdp = host -> host.equals("127.0.0.3");
    a.setFaults(faults("delay=5ms"));
    succeeds(send);
    assertThat(relay.bytesFrom("udp 127.0.0.1")).isZero();
  }
}
