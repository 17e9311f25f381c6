package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class TcpFallbackTest extends SocketTest {
  @Test
  void messagesPassBothWaysOverTcpWhereUdpIsBlocked() throws Exception {
    ClusterKey key = ClusterKey.generate();
    Node b = start(Node.builder("b").forceNio().bind("127.0.0.1:0").key(key).tcp(true));
    PortRelay relay = closing(new PortRelay(b));
    relay.passesUdp = host -> false;
    NodeBuilder builder = Node.builder("a").bind("127.0.0.1:0").key(key).tcp(true);
    Node a = start(builder.link(Link.of("one", "127.0.0.2")).peer("b", relay.address()));
    List<Integer> atA = numbersAt(a, "c");
    List<Integer> atB = numbersAt(b, "c");

    sendNumbers(a, "b", "c", 50, 10_000);
    sendNumbers(b, "a", "c", 50, 10_000);

    assertThat(atA).isEqualTo(upTo(50));
    assertThat(atB).isEqualTo(upTo(50));
    assertThat(relay.bytesFrom("tcp 127.0.0.2")).isGreaterThan(500_000);
  }

  /** The choice of paths has its twins in virtual time, in {@code sim}'s {@code multipath}. */
  @OnBothTransports
  @Tag("slow")
  void trafficMovesToTcpSurvivesACutAndReturnsToUdp(TransportKind transport) throws Exception {
    Node b = start(node("b", transport).tcp(true));
    b.subscribe("c", message -> {});
    PortRelay relay = closing(new PortRelay(b));
    Node a = start(node("a", transport).tcp(true).peer("b", relay.address()));
    sendNumbers(a, "b", "c", 10, 1000);

    relay.passesUdp = host -> false;
    sendNumbers(a, "b", "c", 10, 1000);
    relay.cutConnections();
    sendNumbers(a, "b", "c", 10, 1000);
    assertThat(relay.bytesFrom("tcp 127.0.0.1")).isGreaterThan(20_000);

    relay.passesUdp = host -> true;
    await()
        .until(
            () -> {
              long before = relay.bytesFrom("tcp 127.0.0.1");
              sendNumbers(a, "b", "c", 10, 1000);
              return relay.bytesFrom("tcp 127.0.0.1") == before;
            });
  }

  @OnBothTransports
  void aPortThatIsTakenForTcpIsRefusedAndOneThatIsClosedIsFree(TransportKind transport)
      throws Exception {
    Node first = start(node("a", transport).tcp(true));
    int port = first.address().getPort();
    first.close(Duration.ZERO);
    closing(new ServerSocket(port, 1, InetAddress.getLoopbackAddress()));

    assertThatThrownBy(() -> start(node("a", transport).tcp(true).bind(addressOf(first))))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll("cannot bind " + addressOf(first), "for TCP");
    await().ignoreExceptions().until(() -> closing(new DatagramSocket(first.address())).isBound());
  }

  @Test
  void withoutAKeyItListensOnLoopbackAlone() {
    assertThatThrownBy(() -> start(Node.builder("a").tcp(true).bind("0.0.0.0:0")))
        .hasMessageContaining("is beyond loopback");
  }
}
