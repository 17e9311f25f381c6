package dev.tactus.sidecar;

import static io.netty.handler.codec.mqtt.MqttQoS.AT_LEAST_ONCE;
import static io.netty.handler.codec.mqtt.MqttQoS.AT_MOST_ONCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Node;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Messages that fail, publishers that are pushed back, and what the log says of them. */
class MqttFailuresTest extends SidecarPair {
  @RegisterExtension final MqttLog log = new MqttLog();

  private SidecarFixture cramped() throws IOException {
    SidecarFixture site = SidecarFixture.start("s", node -> node.maxPeerBytes(1 << 16)).knowing(b);
    site.node().addPeer("absent", a.udp());
    return site;
  }

  private static void overfill(RawMqtt publisher, int count) throws IOException {
    for (int id = 1; id <= count; id++) {
      publisher.send(RawMqtt.publication("to/absent/c", id, new byte[40_000]).build());
    }
  }

  @Test
  void whatCanNeverSucceedIsAnsweredLoggedAndCountedAndItsNeighboursArriveOnce() throws Exception {
    try (RawMqtt old = RawMqtt.version311(a);
        RawMqtt subscriber = new RawMqtt(b)) {
      subscriber.subscribe(AT_LEAST_ONCE, "#");
      old.publish("to/a/c", 1, "");
      old.send(RawMqtt.publication("else\nwhere", 0, new byte[0]).qos(AT_MOST_ONCE).build());
      old.publish("to/b/c", 2, "bad");
      old.publish("to/b/c", 3, "good");
      subscriber.ack(subscriber.nextPublish(), 0x80);
      assertThat(subscriber.take()).isEqualTo("from/a/c good");
      for (int id = 1; id <= 3; id++) {
        assertThat(old.nextPubAck()).isEqualTo(id + ":00");
      }
    }
    assertThat(log.toString()).contains("'to/a/c'", "'else�where'", "answered 0x80");
    assertThat(a.get("/metrics").text()).contains("mqtt_dropped_total{node=\"a\"} 3.0");
  }

  @Test
  void inVersion311AMessageWaitsForAnUnknownPeerAndHoldsUpNoOther() throws Exception {
    try (SidecarFixture late = SidecarFixture.start("late");
        RawMqtt old = RawMqtt.version311(a);
        RawMqtt device = new RawMqtt(late)) {
      device.subscribe(AT_LEAST_ONCE, "#");
      old.publish("to/late/c", 1, "first");
      old.publish("to/b/c", 2, "passes");
      old.publish("to/late/c", 3, "second");
      b.ack(b.get("/v1/channels/c/next?wait=20s"));
      assertThat(old.nextPubAck()).isEqualTo("2:00");
      old.ping();
      assertThat(log.toString()).contains("No peer is named 'late'");

      late.knowing(a);

      assertThat(List.of(device.take(), device.take()))
          .containsExactly("from/a/c first", "from/a/c second");
      assertThat(List.of(old.nextPubAck(), old.nextPubAck())).containsExactly("1:00", "3:00");
    }
  }

  @Test
  void inVersion311AMessageWhosePeerIsRemovedStaysWithTheClient() throws Exception {
    a.node().addPeer("gone", b.udp());
    try (RawMqtt old = RawMqtt.version311(a)) {
      old.publish("to/gone/c", 1, "");
      old.ping();
      a.node().removePeer("gone");
      assertThat(old.next()).isNull();
    }
  }

  @Test
  void aFloodOfRefusalsNeitherFillsTheLogNorHidesAnotherKind() throws Exception {
    try (RawMqtt client = new RawMqtt(a)) {
      for (int i = 0; i < 500; i++) {
        client.send(RawMqtt.publication("nowhere", 0, new byte[0]).qos(AT_MOST_ONCE).build());
      }
      client.subscribe(AT_LEAST_ONCE, "sensors/room1/temp");
      assertThat(log.lines).filteredOn(line -> line.contains("nowhere")).hasSize(20);
      assertThat(log.toString()).contains("'sensors/room1/temp'");
    }
  }

  @Test
  void aDrainLetsEarlierMessagesFinishAndLeavesLaterOnesWithTheClient() throws Exception {
    var settings = SidecarFixture.settings(SidecarFixture.PATIENCE, SidecarFixture.PATIENCE, 9);
    try (SidecarFixture site = SidecarFixture.start(Node.builder("s"), settings).knowing(b);
        RawMqtt publisher = new RawMqtt(site)) {
      publisher.publish("to/b/c", 1, "earlier");
      SidecarFixture.Reply taken = b.get("/v1/channels/c/next?wait=20s");
      CompletableFuture.runAsync(site::close);
      SidecarFixture.until(() -> site.get("/readyz").status() == 503);
      publisher.publish("to/b/c", 2, "later");
      publisher.ping();
      b.ack(taken);
      assertThat(publisher.nextPubAck()).isEqualTo("1:00");
      assertThat(publisher.disconnectCode()).isEqualTo(0x8B);
    }
  }

  @Test
  void aMessageThatWaitsForRoomHoldsUpNeitherPingsNorOtherPeers() throws Exception {
    try (SidecarFixture site = cramped();
        RawMqtt publisher = new RawMqtt(site)) {
      overfill(publisher, 2);
      publisher.ping();
      publisher.publish("to/b/c", 3, "passes");
      assertThat(b.get("/v1/channels/c/next?wait=20s").text()).isEqualTo("passes");
    }
  }

  @Test
  void aPublisherThatIsNotReadGetsPingResponsesAndItsDeathIsNoticed() throws Exception {
    byte[] will = "gone".getBytes(UTF_8);
    try (SidecarFixture site = cramped()) {
      try (RawMqtt publisher =
          new RawMqtt(
              site, c -> c.keepAlive(1).willFlag(true).willTopic("to/b/w").willMessage(will))) {
        overfill(publisher, 5);
        publisher.ping();
      }
      assertThat(b.get("/v1/channels/w/next?wait=20s").text()).isEqualTo("gone");
    }
  }

  @Test
  void aWillWithNowhereToGoDoesNotKeepItsClientOut() throws Exception {
    try (RawMqtt client =
        new RawMqtt(a, c -> c.willFlag(true).willTopic("ha/status").willMessage(new byte[0]))) {
      assertThat(client.connectCode()).isZero();
    }
    SidecarFixture.until(() -> log.toString().contains("map 'ha/status' in mqtt-topics"));
  }
}
