package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class PathsInLedgerTest extends SocketTest {
  private static final String DEAR = "\"é\\ <b>";

  private final SimpleMeterRegistry registry = new SimpleMeterRegistry();

  private Node device(Node hub) {
    Link dear = Link.of(DEAR, "127.0.0.2").withPerByte(1000).withBudget(Budget.parse("5GB/day"));
    NodeBuilder builder = Node.builder("a").link(Link.of("wifi", "127.0.0.1")).link(dear);
    Node device = start(builder.meterRegistry(registry), hub);
    numbersAt(hub, "c");
    sendNumbers(device, "b", "c", 20, 100);
    await()
        .until(
            () -> states(device).equals(List.of(PathStats.State.STANDBY, PathStats.State.ACTIVE)));
    return device;
  }

  private static List<PathStats.State> states(Node device) {
    return device.ledger("b").orElseThrow().paths().values().stream()
        .map(PathStats::state)
        .toList();
  }

  @Test
  void eachPathAndLinkIsInTheLedgerAndItsJson() throws IOException {
    Node hub = start(Node.builder("b"));
    Ledger ledger = device(hub).ledger();

    PeerLedger peer = ledger.peers().get("b");
    PathStats dear = peer.paths().get(DEAR);
    PathStats cheap = peer.paths().get("wifi");
    assertThat(cheap.bytesSent()).isBetween(2_000L, peer.bytesSent() - dear.bytesSent());
    assertThat(dear.sendingCost()).isGreaterThan(1000.0 * dear.bytesSent());
    assertThat(ledger.links().keySet()).containsExactly("wifi", DEAR);
    assertThat(ledger.links().get("wifi").budgetBytes()).isEmpty();
    assertThat(ledger.links().get(DEAR).budgetSpentBytes().orElseThrow())
        .isGreaterThan(dear.bytesSent());
    JsonNode json = new ObjectMapper().readTree(ledger.toJson());
    assertThat(json.at("/peers/b/paths").get(DEAR).get("state").asText()).isEqualTo("standby");
    assertThat(json.at("/peers/b/paths/wifi/bytesSent").asLong()).isEqualTo(cheap.bytesSent());
    assertThat(json.get("links").get(DEAR).get("budgetBytes").asLong()).isEqualTo(5_000_000_000L);
    assertThat(json.at("/links/wifi/up").asBoolean()).isTrue();
    await()
        .untilAsserted(
            () -> assertThat(hub.ledger("a").orElseThrow().paths()).containsOnlyKeys("wifi", DEAR));
  }

  @Test
  void aNodeWithOneWayOutShowsNeither() {
    Node b = start(Node.builder("b"));
    Node a = start(Node.builder("a"), b);
    numbersAt(b, "c");
    sendNumbers(a, "b", "c", 1, 4);

    assertThat(a.ledger().toJson()).contains("\"paths\": {}", "\"links\": {}");
  }

  @Test
  void metersComeBeforeAnyScrapeAndLeaveWithTheirPeerAndNode() {
    Node device = device(start(Node.builder("b")));

    await().until(() -> registry.find("tactus.path.sending.cost").meters().size() == 2);
    await()
        .until(() -> registry.get("tactus.path.active").tag("path", "wifi").gauge().value() == 1);
    assertThat(registry.get("tactus.link.budget.bytes").tag("link", DEAR).gauge().value())
        .isEqualTo(5e9);

    device.removePeer("b");
    await()
        .until(
            () ->
                registry.getMeters().stream()
                    .allMatch(meter -> meter.getId().getTag("path") == null));
    device.close(Duration.ZERO);
    assertThat(registry.getMeters()).isEmpty();
  }
}
