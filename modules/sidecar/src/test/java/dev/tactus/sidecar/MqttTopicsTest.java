package dev.tactus.sidecar;

import static io.netty.handler.codec.mqtt.MqttQoS.AT_LEAST_ONCE;
import static io.netty.handler.codec.mqtt.MqttQoS.EXACTLY_ONCE;
import static io.netty.handler.codec.mqtt.MqttVersion.MQTT_3_1_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Node;
import dev.tactus.sidecar.core.MqttSettings;
import dev.tactus.sidecar.topic.TopicRule;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttSubscriptionOption;
import io.netty.handler.codec.mqtt.MqttSubscriptionOption.RetainedHandlingPolicy;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Further levels, the table of topics, and retained messages. */
class MqttTopicsTest extends SidecarPair {
  private static MqttMessage retained(String topic, int id, String text) {
    return RawMqtt.publication(topic, id, text.getBytes(UTF_8)).retained(true).build();
  }

  @Test
  void subscribersOfOneChannelEachGetTheirLevelsAndTheRestWaits() throws Exception {
    try (RawMqtt publisher = RawMqtt.version311(a);
        RawMqtt slow = new RawMqtt(b);
        RawMqtt quick = RawMqtt.version311(b)) {
      slow.subscribe(AT_LEAST_ONCE, "from/a/c/1/#");
      quick.subscribe(AT_LEAST_ONCE, "$share/g/from/+/c/+/temp", "from/a/c");
      int id = 1;
      for (String levels : List.of("/3/door", "/1/door", "/", "/2/temp", "")) {
        publisher.publish("to/b/c" + levels, id++, "x");
      }
      assertThat(slow.nextPublish().variableHeader().topicName()).isEqualTo("from/a/c/1/door");
      assertThat(quick.take()).isEqualTo("from/a/c/2/temp x");
      assertThat(quick.take()).isEqualTo("from/a/c x");

      assertThat(b.get("/v1/channels/c/next").header("Tactus-Header-mqtt-subtopic"))
          .isEqualTo("3/door");
      quick.subscribe(AT_LEAST_ONCE, "from/a/c/+");
      assertThat(quick.take()).isEqualTo("from/a/c/ x");
    }
  }

  @Test
  void aDeviceKeepsItsOwnTopicsInBothDirections() throws Exception {
    List<TopicRule> table =
        List.of(
            TopicRule.parse("tele/#", "to/b/telemetry/#"),
            TopicRule.parse("cmnd/plug/+", "from/b/commands/+"));
    var settings = SidecarFixture.settings(new MqttSettings(false, table, null));
    try (SidecarFixture site = SidecarFixture.start(Node.builder("s"), settings).knowing(b);
        RawMqtt hub = new RawMqtt(b)) {
      hub.subscribe(AT_LEAST_ONCE, "from/s/#");
      try (RawMqtt device =
          new RawMqtt(
              site,
              c ->
                  c.protocolVersion(MQTT_3_1_1)
                      .willFlag(true)
                      .willQoS(EXACTLY_ONCE)
                      .willRetain(true)
                      .willTopic("tele/plug/LWT")
                      .willMessage("gone".getBytes(UTF_8)))) {
        assertThat(device.subscribe(AT_LEAST_ONCE, "cmnd/plug/#", "cmnd/lamp/#"))
            .containsExactly(1, 0x80);
        device.publish("tele/plug/STATE", 1, "on");
        assertThat(hub.take()).isEqualTo("from/s/telemetry/plug/STATE on");
        assertThat(device.nextPubAck()).isEqualTo("1:00");
        hub.publish("to/s/commands/POWER", 1, "off");
        assertThat(device.take()).isEqualTo("cmnd/plug/POWER off");
        assertThat(hub.nextPubAck()).isEqualTo("1:00");
      }
      assertThat(hub.take()).isEqualTo("from/s/telemetry/plug/LWT gone");
    }
  }

  @Test
  void aLaterSubscriptionGetsTheLastRetainedMessageOfEachTopic() throws Exception {
    try (RawMqtt publisher = RawMqtt.version311(a);
        RawMqtt first = new RawMqtt(b);
        RawMqtt later = new RawMqtt(b)) {
      first.subscribe(AT_LEAST_ONCE, "#");
      publisher.send(retained("to/b/c/lamp", 1, "off"));
      publisher.send(retained("to/b/c/lamp", 2, "on"));
      publisher.publish("to/b/c/lamp", 3, "passing");
      publisher.send(retained("to/b/c/door", 4, "open"));
      publisher.send(retained("to/b/c/door", 5, ""));
      for (int i = 0; i < 5; i++) {
        assertThat(first.take()).doesNotContain("retained");
      }

      later.subscribe(AT_LEAST_ONCE, "$share/g/#", "from/a/d");
      later.ping();
      later.subscribe(AT_LEAST_ONCE, "from/a/c/+");
      assertThat(later.take()).isEqualTo("from/a/c/lamp on retained");
      later.ping();
    }
  }

  @Test
  void aRetainedMessageThatAnHttpConsumerTakesReplacesTheOlderOne() throws Exception {
    try (RawMqtt publisher = RawMqtt.version311(a);
        RawMqtt subscriber = new RawMqtt(b)) {
      subscriber.subscribe(AT_LEAST_ONCE, "#");
      publisher.send(retained("to/b/c/lamp", 1, "on"));
      assertThat(subscriber.take()).isEqualTo("from/a/c/lamp on");
      subscriber.send(MqttMessageBuilders.unsubscribe().messageId(2).addTopicFilter("#").build());
      subscriber.next();
      publisher.send(retained("to/b/c/lamp", 2, "off"));
      b.ack(b.get("/v1/channels/c/next?wait=20s"));

      subscriber.subscribe(AT_LEAST_ONCE, "#");

      assertThat(subscriber.take()).isEqualTo("from/a/c/lamp off retained");
    }
  }

  @Test
  void aSubscriptionsOptionsDecideOnRetainedMessages() throws Exception {
    var onlyIfNew = RetainedHandlingPolicy.SEND_AT_SUBSCRIBE_IF_NOT_YET_EXISTS;
    var options = new MqttSubscriptionOption(AT_LEAST_ONCE, false, true, onlyIfNew);
    try (RawMqtt publisher = new RawMqtt(a);
        RawMqtt subscriber = new RawMqtt(b)) {
      for (int id = 1; id <= 2; id++) {
        subscriber.send(
            MqttMessageBuilders.subscribe().messageId(id).addSubscription("#", options).build());
        assertThat(subscriber.next().fixedHeader().messageType()).isEqualTo(MqttMessageType.SUBACK);
        publisher.send(retained("to/b/c", id, "" + id));
        assertThat(subscriber.take()).isEqualTo("from/a/c " + id + " retained");
      }
    }
  }
}
