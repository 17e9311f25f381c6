package dev.tactus.sidecar;

import static dev.tactus.sidecar.RawMqtt.property;
import static io.netty.handler.codec.mqtt.MqttQoS.AT_LEAST_ONCE;
import static io.netty.handler.codec.mqtt.MqttQoS.AT_MOST_ONCE;
import static io.netty.handler.codec.mqtt.MqttQoS.EXACTLY_ONCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.sidecar.core.Credentials;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class MqttRulesTest extends SidecarPair {
  private static MqttMessageBuilders.PublishBuilder empty() {
    return RawMqtt.publication("to/b/c", 1, new byte[0]);
  }

  @Test
  void whatASubscriberLeftUnacknowledgedGoesToTheNextMarkedAndInOrder() throws Exception {
    try (RawMqtt second = new RawMqtt(b)) {
      try (RawMqtt first = new RawMqtt(b)) {
        first.subscribe(AT_LEAST_ONCE, "from/a/c");
        send("c", "1");
        assertThat(first.nextPublish().fixedHeader().isDup()).isFalse();
        second.subscribe(AT_LEAST_ONCE, "from/#");
        send("c", "2");
        assertThat(RawMqtt.text(first.nextPublish())).isEqualTo("2");
      }
      for (String text : new String[] {"1", "2"}) {
        MqttPublishMessage again = second.nextPublish();
        assertThat(RawMqtt.text(again)).isEqualTo(text);
        assertThat(again.variableHeader().topicName()).isEqualTo("from/a/c");
        assertThat(again.fixedHeader().isDup()).isTrue();
        assertThat(again.variableHeader().properties().listAll().toString())
            .contains("tactus-redelivered");
      }
    }
  }

  @Test
  void subscribersTakeTurns() throws Exception {
    try (RawMqtt first = new RawMqtt(b);
        RawMqtt second = new RawMqtt(b)) {
      first.subscribe(AT_LEAST_ONCE, "#");
      second.subscribe(AT_LEAST_ONCE, "#");
      for (RawMqtt next : new RawMqtt[] {first, second, first}) {
        CompletableFuture<Void> sent = send("c", "x");
        next.ack(next.nextPublish(), 0);
        assertThat(sent).succeedsWithin(SidecarFixture.PATIENCE);
      }
    }
  }

  @Test
  void pubAcksKeepTheOrderOfPublishingAndNameEachFailure() throws Exception {
    try (RawMqtt publisher = new RawMqtt(a);
        RawMqtt subscriber = new RawMqtt(b)) {
      subscriber.subscribe(AT_LEAST_ONCE, "from/+/c");
      publisher.publish("to/b/c", 1, "good");
      publisher.publish("to/nobody/c", 2, "");
      publisher.publish("elsewhere", 3, "");
      publisher.publish("to/b/c", 4, "bad");
      MqttProperties expiry = property(MqttProperties.PUBLICATION_EXPIRY_INTERVAL, 1);
      publisher.send(empty().topicName("to/b/d").messageId(5).properties(expiry).build());
      subscriber.ack(subscriber.nextPublish(), 0);
      subscriber.ack(subscriber.nextPublish(), 0x99);
      for (String expected : new String[] {"1:00", "2:90", "3:90", "4:83", "5:80"}) {
        assertThat(publisher.nextPubAck()).isEqualTo(expected);
      }
    }
  }

  @Test
  void whatIsNotSupportedIsDeclinedWithItsCode() throws Exception {
    Map<Integer, MqttMessage> packets =
        Map.of(
            0x94,
            empty().properties(property(MqttProperties.TOPIC_ALIAS, 1)).build(),
            0x82,
            MqttMessage.PINGRESP);
    for (var packet : packets.entrySet()) {
      try (RawMqtt client = new RawMqtt(a)) {
        client.send(packet.getValue());
        assertThat(client.disconnectCode()).isEqualTo(packet.getKey());
      }
    }
    try (RawMqtt client = new RawMqtt(a);
        RawMqtt old = RawMqtt.version311(a)) {
      String[] filters = {"from/b/c/#", "$share/g/from/#", "to/#", "from/#/c", "from/b", "+/+/+"};
      assertThat(client.subscribe(EXACTLY_ONCE, filters))
          .containsExactly(1, 1, 0x8F, 0x8F, 0x8F, 1);
      assertThat(old.subscribe(AT_MOST_ONCE, filters)).containsExactly(0, 0, 128, 128, 128, 0);
      client.socket.getOutputStream().write(new byte[] {0x32, -1, -1, -1, 0x7F});
      assertThat(client.disconnectCode()).isEqualTo(0x95);
    }
  }

  @Test
  void qos0IsConfirmedOnceWrittenAndUnsubscribingEndsTheFlow() throws Exception {
    try (RawMqtt subscriber = RawMqtt.version311(b)) {
      subscriber.subscribe(AT_MOST_ONCE, "from/a/+");
      send("c", "1").join();
      assertThat(subscriber.nextPublish().fixedHeader().qosLevel()).isEqualTo(AT_MOST_ONCE);
      subscriber.send(
          MqttMessageBuilders.unsubscribe().messageId(2).addTopicFilter("from/a/+").build());
      assertThat(subscriber.next().fixedHeader().remainingLength()).isEqualTo(2);
      send("c", "2");
      assertThat(b.get("/v1/channels/c/next?wait=20s").text()).isEqualTo("2");
    }
  }

  @Test
  void aSubscribersLimitsAreKept() throws Exception {
    MqttProperties limits = property(MqttProperties.RECEIVE_MAXIMUM, 2);
    limits.add(new MqttProperties.IntegerProperty(MqttProperties.MAXIMUM_PACKET_SIZE, 500));
    try (RawMqtt subscriber = new RawMqtt(b, connect -> connect.properties(limits))) {
      subscriber.subscribe(AT_LEAST_ONCE, "#");
      assertThatThrownBy(send("c", "x".repeat(500))::join).hasMessageContaining("at most 500");
      Arrays.asList("1", "2", "3").forEach(text -> send("c", text));
      SidecarFixture.until(() -> b.mailbox("waiting") == 1 && b.mailbox("leased") == 2);
      subscriber.ack(subscriber.nextPublish(), 0);
      subscriber.nextPublish();
      assertThat(RawMqtt.text(subscriber.nextPublish())).isEqualTo("3");
    }
  }

  @Test
  void aMessageOfTheLargestSizePasses() throws Exception {
    byte[] payload = new byte[a.node().maxMessageBytes()];
    new Random(SEED).nextBytes(payload);
    try (RawMqtt publisher = new RawMqtt(a);
        RawMqtt subscriber = new RawMqtt(b)) {
      subscriber.subscribe(AT_LEAST_ONCE, "#");
      publisher.send(RawMqtt.publication("to/b/c", 1, payload).build());
      MqttPublishMessage message = subscriber.nextPublish();
      assertThat(Arrays.equals(ByteBufUtil.getBytes(message.payload()), payload)).isTrue();
      subscriber.ack(message, 0);
      assertThat(publisher.nextPubAck()).isEqualTo("1:00");
    }
  }

  @Test
  void aFloodIsPushedBackAndLosesNothing() throws Exception {
    int count = 400;
    try (SidecarFixture small =
            SidecarFixture.start("s", node -> node.maxPeerBytes(1 << 16)).knowing(b);
        RawMqtt publisher = new RawMqtt(small);
        RawMqtt subscriber = new RawMqtt(b)) {
      CompletableFuture<Void> flood = CompletableFuture.runAsync(() -> flood(publisher, count));
      SidecarFixture.until(() -> b.mailbox("waiting") > 0);
      assertThat(small.node().ledger("b").orElseThrow().bytesUnconfirmed()).isLessThan(1 << 16);
      subscriber.subscribe(AT_LEAST_ONCE, "#");
      for (int i = 1; i <= count; i++) {
        MqttPublishMessage message = subscriber.nextPublish();
        assertThat(RawMqtt.text(message).strip()).isEqualTo("" + i);
        subscriber.ack(message, 0);
      }
      flood.join();
      for (int i = 1; i <= count; i++) {
        assertThat(publisher.nextPubAck()).isEqualTo(i + ":00");
      }
    }
  }

  private static void flood(RawMqtt publisher, int count) {
    try {
      for (int i = 1; i <= count; i++) {
        publisher.publish("to/b/c", i, i + " ".repeat(2000));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void aSilentClientIsDroppedAndItsWillIsSent() throws Exception {
    byte[] will = "gone".getBytes(UTF_8);
    try (RawMqtt client =
        new RawMqtt(a, c -> c.keepAlive(1).willFlag(true).willTopic("to/b/w").willMessage(will))) {
      client.send(MqttMessage.PINGREQ);
      assertThat(client.next().fixedHeader().messageType()).isEqualTo(MqttMessageType.PINGRESP);
      assertThat(client.disconnectCode()).isEqualTo(0x8D);
      assertThat(b.get("/v1/channels/w/next?wait=20s").text()).isEqualTo("gone");
    }
  }

  @Test
  void aSecondClientWithTheSameIdentifierTakesOver() throws Exception {
    try (RawMqtt first = new RawMqtt(a, connect -> connect.clientId("same"));
        RawMqtt second = new RawMqtt(a, connect -> connect.clientId("same").cleanSession(false))) {
      assertThat(first.disconnectCode()).isEqualTo(0x8E);
      assertThat(second.connAck.variableHeader().isSessionPresent()).isFalse();
      a.sidecar().close();
      assertThat(second.disconnectCode()).isEqualTo(0x8B);
    }
  }

  @Test
  void thePasswordMustBeTheToken() throws Exception {
    a.sidecar().setCredentials(new Credentials("secret", null));
    byte[] token = "secret".getBytes(UTF_8);
    try (RawMqtt none = new RawMqtt(a);
        RawMqtt old = new RawMqtt(a, c -> c.protocolVersion(MqttVersion.MQTT_3_1_1));
        RawMqtt right = new RawMqtt(a, c -> c.username("any").password(token))) {
      assertThat(none.connectCode()).isEqualTo(0x86);
      assertThat(none.next()).isNull();
      assertThat(old.connectCode()).isEqualTo(4);
      assertThat(right.connectCode()).isZero();
    }
  }
}
