package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.SendException.Reason;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** However many peers are absent, a live one gets what it needs. */
class AbsentPeersTest extends SocketTest {
  @Test
  void theyLeaveRoomInTheSendBuffer() throws IOException {
    Node live = start(Node.builder("live"));
    Node late = start(Node.builder("late"));
    List.of(live, late).forEach(node -> node.subscribe("c", message -> {}));
    Node hub = start(Node.builder("hub").maxNodeBytes(1 << 20), live);
    succeeds(hub.send("live", "c", bytes("x")));
    String silent = silentAddress();
    byte[] update = new byte[16 << 10];

    for (int i = 0; i < 100; i++) {
      hub.addPeer("device " + i, silent);
      hub.trySend("device " + i, "c", update);
    }

    succeeds(hub.trySend("live", "c", update));
    hub.addPeer("late", silent);
    SendException refusal = failure(hub.trySend("late", "c", update));
    assertThat(refusal.reason()).isEqualTo(Reason.FULL);
    assertThat(refusal).hasMessageContaining("the peer is not up");
    CompletableFuture<Void> room = hub.whenRoom("late", "c", update.length);
    assertThat(room).isNotDone();
    hub.addPeer("late", addressOf(late));
    succeeds(room);
    succeeds(hub.trySend("late", "c", update));
  }

  @Test
  void theirHangingLookUpsDelayNoOtherName() {
    Node live = start(Node.builder("live"));
    live.subscribe("c", message -> {});
    CompletableFuture<List<InetAddress>> hanging = new CompletableFuture<>();
    NodeBuilder builder =
        Node.builder("hub")
            .resolver(
                host ->
                    host.equals("live.test")
                        ? List.of(live.address().getAddress())
                        : hanging.join());
    upTo(50).forEach(i -> builder.peer("before " + i, "before" + i + ".test:1"));
    builder.peer("live", "live.test:" + live.address().getPort());
    upTo(50).forEach(i -> builder.peer("after " + i, "after" + i + ".test:1"));
    Node hub = start(builder);
    closing(() -> hanging.complete(List.of()));

    succeeds(hub.send("live", "c", bytes("x")));
  }

  @Test
  void thoseThatLeftGiveTheirMetersToOneThatStays() {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    Node hub = start(Node.builder("hub").meterRegistry(registry).resolver(host -> List.of()));
    hub.subscribe("c", message -> {});
    upTo(99).forEach(i -> hub.addPeer("listed " + i, "unknown.test:1"));
    Node departed = start(Node.builder("departed"), hub);
    succeeds(departed.send("hub", "c", bytes("x")));
    departed.close(Duration.ZERO);
    await().until(() -> hub.ledger("departed").orElseThrow().state() != PeerLedger.State.UP);

    succeeds(start(Node.builder("live"), hub).send("hub", "c", bytes("x")));

    await().until(() -> registry.find("tactus.peer.up").tag("peer", "live").gauge() != null);
    assertThat(registry.find("tactus.peer.up").gauges()).hasSize(100);
    assertThat(registry.getMeters()).noneMatch(m -> "departed".equals(m.getId().getTag("peer")));
  }
}
