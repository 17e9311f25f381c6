package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AddressingTest extends SocketTest {
  private static final ClusterKey KEY = ClusterKey.generate();

  @OnBothTransports
  void aNameThatFailsAndThenPointsElsewhereIsLookedUpAgainOffTheIoThread(TransportKind transport)
      throws IOException {
    Node old = start(node("b", transport).bind("127.0.0.2:0"));
    int port = old.address().getPort();
    List<Integer> atOld = numbersAt(old, "c");
    AtomicReference<String> record = new AtomicReference<>();
    Set<String> threads = ConcurrentHashMap.newKeySet();
    Node a =
        start(
            node("a", transport)
                .peer("b", "b.test:" + port)
                .resolver(
                    host -> {
                      threads.add(Thread.currentThread().getName());
                      if (record.get() == null) {
                        throw new UnknownHostException(host);
                      }
                      return List.of(InetAddress.getByName(record.get()));
                    }));
    CompletableFuture<Void> first = a.send("b", "c", numbered(0, 4));
    await()
        .untilAsserted(
            () ->
                assertThat(a.ledger("b").orElseThrow().trouble())
                    .contains("the host b.test is unknown"));

    record.set("127.0.0.2");
    succeeds(first);
    List<Integer> atNew = numbersAt(start(node("b", transport).bind("127.0.0.3:" + port)), "c");
    record.set("127.0.0.3");
    old.close();
    succeeds(a.send("b", "c", numbered(1, 4)));

    assertThat(atOld).containsExactly(0);
    assertThat(atNew).containsExactly(1);
    assertThat(threads).allMatch(name -> name.startsWith("tactus-a-lookup"));
  }

  @Test
  void eachAddressOfAHostIsTriedInTurn() throws IOException {
    Node b = start(Node.builder("b").bind("127.0.0.3:0"));
    int port = b.address().getPort();
    closing(new DatagramSocket(new InetSocketAddress("127.0.0.2", port)));
    List<InetAddress> records =
        List.of(InetAddress.getByName("127.0.0.2"), b.address().getAddress());
    Node a = start(Node.builder("a").peer("b", "b.test:" + port).resolver(host -> records));
    numbersAt(b, "c");

    succeeds(a.send("b", "c", numbered(0, 4)));
  }

  @OnBothTransports
  void anAnswerFromAnotherAddressOfAWildcardListenerIsAccepted(TransportKind transport) {
    Node b = start(node("b", transport).bind("0.0.0.0:0").key(KEY));
    Node a =
        start(
            node("a", transport)
                .bind("127.0.0.1:0")
                .key(KEY)
                .peer("b", "127.0.0.2:" + b.address().getPort()));
    List<Integer> arrived = numbersAt(b, "c");

    sendNumbers(a, "b", "c", 500, 1000);

    assertThat(arrived).isEqualTo(upTo(500));
    assertThat(b.address().getAddress().getHostAddress()).isEqualTo("0.0.0.0");
  }

  @OnBothTransports
  void aWildcardServesIpv4Ipv6AndMappedAddressesAlike(TransportKind transport) throws IOException {
    TransportKind.need(
        NetworkInterface.getByInetAddress(NetUtil.LOCALHOST6) != null, "there is no IPv6 loopback");
    for (String wildcard : List.of("0.0.0.0:0", "[::]:0")) {
      Node b = start(node("b", transport).bind(wildcard).insecure());
      b.subscribe("c", message -> {});
      Map<String, String> seenAs =
          Map.of("127.0.0.1", "127.0.0.1", "[::1]", "::1", "[::ffff:127.0.0.1]", "127.0.0.1");

      seenAs.forEach(
          (host, seen) -> {
            Node caller =
                start(node(host, transport).peer("b", host + ":" + b.address().getPort()));
            sendNumbers(caller, "b", "c", 100, 2000);
            InetSocketAddress from = b.ledger(host).orElseThrow().address().orElseThrow();
            assertThat(NetUtil.toAddressString(from.getAddress())).isEqualTo(seen);
          });
    }
  }

  @OnBothTransports
  void aClosedPortABadHostAndAHangingLookUpLeaveOtherPeersAlone(TransportKind transport) {
    Node gone = start(node("gone", transport));
    gone.close();
    Node b = start(node("b", transport));
    CompletableFuture<List<InetAddress>> hanging = new CompletableFuture<>();
    closing(() -> hanging.complete(List.of()));
    HostResolver resolver =
        host ->
            switch (host) {
              case "good.test" -> List.of(b.address().getAddress());
              case "hangs.test" -> hanging.join();
              case "broken.test" -> throw new IllegalStateException("no resolver");
              default -> throw new UnknownHostException(host);
            };
    NodeBuilder builder = node("a", transport).resolver(resolver);
    List.of("hangs", "broken", "bad").forEach(name -> builder.peer(name, name + ".test:1"));
    Node a = start(builder.peer("b", "good.test:" + b.address().getPort()), gone);
    List<CompletableFuture<Void>> stuck =
        Stream.of("gone", "hangs", "broken", "bad")
            .map(peer -> a.send(peer, "c", bytes("x")))
            .toList();
    List<Integer> arrived = numbersAt(b, "c");
    await().until(() -> a.ledger("gone").orElseThrow().datagramsSent() > 1);

    sendNumbers(a, "b", "c", 100, 100);

    assertThat(arrived).isEqualTo(upTo(100));
    assertThat(stuck).noneMatch(CompletableFuture::isDone);
    assertThat(a.ledger("broken").orElseThrow().trouble().orElseThrow()).contains("no resolver");
  }

  @OnBothTransports
  void aTinySocketBufferDeliversEverythingAndShowsItsSize(TransportKind transport) {
    Node b = start(node("b", transport).socketBufferBytes(4096));
    Node a = start(node("a", transport).socketBufferBytes(4096), b);
    List<Integer> arrived = numbersAt(b, "c");

    sendNumbers(a, "b", "c", 1000, 1000);

    assertThat(arrived).isEqualTo(upTo(1000));
    assertThat(b.ledger().receiveBufferBytes()).isEqualTo(4096);
    assertThat(b.ledger().sendBufferBytes()).isEqualTo(4096);
  }

  @OnBothTransports
  void aPortInUseIsNamed(TransportKind transport) {
    String taken = addressOf(start(node("first", transport)));

    assertThatThrownBy(() -> start(node("second", transport).bind(taken)))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessage("cannot bind " + taken + ": Address already in use");
  }

  @Test
  void datagramsGrowOnEpollAndAnNioPeerTakesThem() {
    Node b = start(node("b", TransportKind.NIO));
    Node a = start(node("a", TransportKind.EPOLL), b);
    b.subscribe("c", message -> {});
    a.subscribe("c", message -> {});

    await()
        .untilAsserted(
            () -> {
              sendNumbers(a, "b", "c", 500, 1000);
              assertThat(a.ledger("b").orElseThrow().datagramBytes()).isGreaterThan(9000);
            });
    sendNumbers(b, "a", "c", 500, 1000);

    assertThat(b.ledger("a").orElseThrow().datagramBytes()).isEqualTo(1200);
    assertThat(b.ledger().datagramsDropped()).containsEntry("unreadable", 0L);
  }

  @Test
  void peersComeAndGoWhileRunningUpToTheLimit() throws IOException {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").maxPeers(1).peer("absent", silentAddress()));
    numbersAt(b, "c");

    assertThatIllegalStateException()
        .isThrownBy(() -> a.addPeer("b", addressOf(b)))
        .withMessageContaining("limit of 1");
    a.removePeer("absent");
    a.addPeer("b", addressOf(b));

    succeeds(a.send("b", "c", numbered(0, 4)));
    assertThat(a.ledger().peers()).containsOnlyKeys("b");
  }

  @Test
  void keysRotateWhileMessagesFlow() {
    ClusterKey next = ClusterKey.generate();
    Node b = start(Node.builder("b").bind("127.0.0.1:0").key(KEY));
    Node a = start(Node.builder("a").bind("127.0.0.1:0").key(KEY), b);
    List<Integer> arrived = numbersAt(b, "c");
    BulkSender sender = a.bulk("b", "c");

    for (ClusterKey step : List.of(KEY.alsoAccepting(next), next.alsoAccepting(KEY), next)) {
      for (Node node : List.of(a, b)) {
        upTo(100).forEach(i -> sender.send(numbered((int) sender.sent(), 100)));
        node.setKey(step);
        succeeds(sender.flush());
      }
    }

    assertThat(arrived).isEqualTo(upTo(600));
    Node stale = start(Node.builder("stale").bind("127.0.0.1:0").key(KEY), b);
    stale.send("b", "c", numbered(0, 4));
    await().until(() -> b.ledger().datagramsDropped().get("wrongKey") > 0);
  }
}
