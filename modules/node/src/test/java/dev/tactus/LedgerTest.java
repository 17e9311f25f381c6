package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.model.Prices;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class LedgerTest extends SocketTest {
  @Test
  void theReportIsJsonWithThePromisedKeysWhateverThePeerIsCalled() throws IOException {
    String name = "\"é\\ <img src=x> \uD83D\uDE00";
    Node b = start(Node.builder(name));
    Node a = start(Node.builder("a").peer("absent", silentAddress()), b);
    numbersAt(b, "c");
    sendNumbers(a, name, "c", 5, 4);

    JsonNode peers = new ObjectMapper().readTree(a.ledger().toJson()).get("peers");

    assertThat(peers.get(name).get("state").asText()).isEqualTo("up");
    assertThat(peers.get(name).get("messagesConfirmed").asLong()).isEqualTo(5);
    assertThat(peers.get(name).get("reason").asText()).isNotBlank();
    assertThat(peers.get("absent").get("state").asText()).isEqualTo("connecting");
    for (String key :
        List.of(
            "datagramsSent",
            "bytesSent",
            "heartbeatsSent",
            "repairBytesSent",
            "datagramsRecoveredByPeer",
            "datagramsRecovered",
            "messagesConfirmed",
            "oneWayDelayMs",
            "queueingDelayMs",
            "lossOut",
            "lossIn",
            "heartbeatPeriodMs",
            "requestedHeartbeatMs",
            "meanWaitMs",
            "costPerMessage",
            "predictedCostPerMessage")) {
      assertThat(peers).as(key).allMatch(peer -> peer.path(key).isNumber());
    }
  }

  @Test
  void theCapacityIsUnknownUntilTheLinkShowsIt() throws IOException {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").meterRegistry(registry), b);
    a.setFaults(faults("rate=500kB/s,queue=500ms,delay=20ms"));
    numbersAt(b, "c");
    sendNumbers(a, "b", "c", 1, 4);
    Gauge capacity = registry.get("tactus.capacity.bytes.per.second").gauge();
    TimeGauge queueing = registry.get("tactus.queueing.delay").timeGauge();
    assertThat(a.ledger("b").orElseThrow().capacityBytesPerSecond()).isEmpty();
    assertThat(reported(a, "capacityBytesPerSecond").isNull()).isTrue();
    assertThat(capacity.value()).isNaN();

    a.send("b", "c", new byte[8 << 20]);

    await().until(() -> queueing.value(TimeUnit.MILLISECONDS) > 1);
    await().untilAsserted(() -> assertThat(capacity.value()).isBetween(400e3, 600e3));
    assertThat(reported(a, "capacityBytesPerSecond").isIntegralNumber()).isTrue();
  }

  @Test
  void troubleShowsInTheLedgerAndTheMeters() {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    Node server = start(Node.builder("server").meterRegistry(registry));
    server.subscribe("c", message -> {});
    Node older = start(Node.builder("orders"), server);
    succeeds(older.send("server", "c", bytes("x")));
    Gauge clashes = registry.get("tactus.peers.in.trouble").tag("cause", "nameClash").gauge();
    assertThat(clashes.value()).isZero();

    Node newer = start(Node.builder("orders"), server);
    succeeds(newer.send("server", "c", bytes("x")));
    older.send("server", "c", bytes("x"));

    await().until(() -> clashes.value() == 1);
    assertThat(registry.get("tactus.peer.trouble").gauge().value()).isEqualTo(1);
    assertThat(registry.get("tactus.peers.in.trouble").tag("cause", "oneWay").gauge().value())
        .isZero();
    assertThat(server.ledger("orders").orElseThrow().trouble().orElseThrow())
        .contains("two live nodes");
    older.close(Duration.ZERO);
  }

  private static JsonNode reported(Node node, String key) throws IOException {
    return new ObjectMapper().readTree(node.ledger().toJson()).at("/peers/b/" + key);
  }

  @Test
  void metersFollowTheLedgerAndLeaveWithTheirPeerAndNode() {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    Node b = start(Node.builder("b").meterRegistry(registry));
    Node a = start(Node.builder("a").meterRegistry(registry), b);
    numbersAt(b, "c");

    sendNumbers(a, "b", "c", 5, 4);

    await()
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              assertThat(
                      registry
                          .get("tactus.messages.confirmed")
                          .tags("node", "a", "peer", "b")
                          .functionCounter()
                          .count())
                  .isEqualTo(5);
              assertThat(
                      registry
                          .get("tactus.messages.delivered")
                          .tags("node", "b", "peer", "a")
                          .functionCounter()
                          .count())
                  .isEqualTo(5);
            });
    assertThat(registry.getMeters())
        .allMatch(meter -> meter.getId().getName().startsWith("tactus."));
    a.removePeer("b");
    await().until(() -> registry.find("tactus.peer.up").tag("peer", "b").gauge() == null);
    a.close();
    b.close();
    await().until(() -> registry.getMeters().isEmpty());
  }

  @Test
  void aPeerThatIsRemovedAndListedAgainKeepsItsMeters() {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    Node a = start(Node.builder("a").meterRegistry(registry).resolver(host -> List.of()));
    a.addPeer("last", "unknown.test:1");

    for (int i = 0; i < 50; i++) {
      a.addPeer("peer " + i, "unknown.test:1");
      a.removePeer("peer " + i);
      a.addPeer("peer " + i, "unknown.test:1");
    }
    a.removePeer("last");

    await().until(() -> registry.find("tactus.peer.up").tag("peer", "last").gauge() == null);
    assertThat(registry.find("tactus.peer.up").gauges()).hasSize(50);
  }

  @Test
  void theTagForPeersIsBounded() {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    Node a = start(Node.builder("a").meterRegistry(registry).resolver(host -> List.of()));

    upTo(120).forEach(i -> a.addPeer("peer " + i, "unknown.test:1"));

    assertThat(registry.find("tactus.peer.up").gauges()).hasSize(100);
    await()
        .until(
            () -> registry.get("tactus.peers").tag("state", "connecting").gauge().value() == 120);
  }

  @OnBothTransports
  void strayDatagramsAreCountedAndDropped(TransportKind transport) throws IOException {
    Node b = start(node("b", transport));
    DatagramSocket stranger = closing(new DatagramSocket(new InetSocketAddress("127.0.0.1", 0)));
    Random random = new Random(SEED);

    for (int size : new int[] {0, 1, 7, 1200, 60_000}) {
      byte[] noise = new byte[size];
      random.nextBytes(noise);
      stranger.send(new DatagramPacket(noise, size, b.address()));
    }

    await()
        .until(() -> b.ledger().datagramsDropped().values().stream().mapToLong(n -> n).sum() == 5);
    assertThat(b.ledger().peers()).isEmpty();
  }

  @Test
  void newPricesApplyToChannelsWithoutTheirOwn() {
    Prices free = new Prices(0, 0, 0);
    Node b = start(Node.builder("b"));
    Node a =
        start(Node.builder("a").prices(free).channel("c", ChannelOptions.DEFAULT.unordered()), b);
    numbersAt(b, "c");
    sendNumbers(a, "b", "c", 5, 4);
    assertThat(a.ledger("b").orElseThrow().totalCost()).isZero();

    a.setPrices(Prices.REALTIME);
    sendNumbers(a, "b", "c", 5, 4);

    assertThat(a.ledger("b").orElseThrow().totalCost()).isPositive();
  }

  @Test
  void newPricesLeaveTheCostSoFarAsItWas() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a").prices(new Prices(1000, 0, 0)), b);
    numbersAt(b, "c");
    sendNumbers(a, "b", "c", 5, 4);
    double paid = a.ledger("b").orElseThrow().totalCost();

    a.setPrices(new Prices(0, 0, 0));
    double settled = a.ledger("b").orElseThrow().totalCost();
    sendNumbers(a, "b", "c", 5, 4);

    assertThat(settled).isPositive().isGreaterThanOrEqualTo(paid);
    assertThat(a.ledger("b").orElseThrow().totalCost()).isEqualTo(settled);
  }
}
