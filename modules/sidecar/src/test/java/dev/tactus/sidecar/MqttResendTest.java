package dev.tactus.sidecar;

import static io.netty.handler.codec.mqtt.MqttQoS.AT_LEAST_ONCE;
import static io.netty.handler.codec.mqtt.MqttQoS.EXACTLY_ONCE;
import static io.netty.handler.codec.mqtt.MqttVersion.MQTT_3_1_1;
import static io.netty.handler.codec.mqtt.MqttVersion.MQTT_5;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageIdVariableHeader;
import io.netty.handler.codec.mqtt.MqttMessageType;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a client sends again, after a reconnect or at QoS 2. */
class MqttResendTest extends SidecarPair {
  private static MqttMessage pubRel(int id) {
    return new MqttMessage(
        new MqttFixedHeader(MqttMessageType.PUBREL, false, AT_LEAST_ONCE, false, 0),
        MqttMessageIdVariableHeader.from(id));
  }

  private static MqttMessage atQos2(int id, String text) {
    return RawMqtt.publication("to/b/c", id, text.getBytes(UTF_8)).qos(EXACTLY_ONCE).build();
  }

  private RawMqtt writer(boolean clean) throws IOException {
    return new RawMqtt(a, c -> c.protocolVersion(MQTT_3_1_1).clientId("w").cleanSession(clean));
  }

  private RawMqtt reader() throws IOException {
    RawMqtt reader = new RawMqtt(b);
    reader.subscribe(AT_LEAST_ONCE, "#");
    return reader;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aResendOfWhatIsUnderWayIsNotSentAgain(boolean clean) throws Exception {
    try (RawMqtt first = writer(clean)) {
      first.publish("to/b/c", 1, "one");
      first.ping();
    }
    try (RawMqtt second = writer(clean);
        RawMqtt reader = reader()) {
      second.resend("to/b/c", 1, "one", AT_LEAST_ONCE);
      second.publish("to/b/c", 2, "two");
      assertThat(List.of(reader.take(), reader.take()))
          .containsExactly("from/a/c one", "from/a/c two");
      assertThat(List.of(second.nextPubAck(), second.nextPubAck())).containsExactly("1:00", "2:00");
    }
  }

  @Test
  void whatMayBeAResendIsSentAndMarked() throws Exception {
    try (RawMqtt reader = reader()) {
      try (RawMqtt first = writer(true)) {
        first.publish("to/b/c", 1, "acknowledged");
        first.publish("to/b/d", 2, "open");
        assertThat(List.of(reader.take(), reader.take())).noneMatch(got -> got.endsWith("again"));
        assertThat(first.nextPubAck()).isEqualTo("1:00");
      }
      try (RawMqtt second = writer(true)) {
        second.publish("to/b/c", 1, "acknowledged");
        second.resend("to/b/c", 2, "unknown", AT_LEAST_ONCE);
        second.publish("to/b/c", 3, "acknowledged");
        assertThat(List.of(reader.take(), reader.take(), reader.take()))
            .containsExactly(
                "from/a/c acknowledged again", "from/a/c unknown again", "from/a/c acknowledged");
      }
    }
  }

  @Test
  void aMarkReachesAnHttpConsumer() throws Exception {
    try (RawMqtt writer = writer(true)) {
      writer.resend("to/b/c", 1, "x", AT_LEAST_ONCE);
      assertThat(b.get("/v1/channels/c/next?wait=20s").header("Tactus-Redelivered"))
          .isEqualTo("true");
    }
  }

  @Test
  void qos2IsSentOnceUntilItsPubRelEvenAcrossConnections() throws Exception {
    try (RawMqtt reader = reader()) {
      try (RawMqtt first = RawMqtt.keeping(a, "w", MQTT_5)) {
        first.send(atQos2(1, "x"));
        assertThat(reader.take()).isEqualTo("from/a/c x");
        assertThat(first.next().fixedHeader().messageType()).isEqualTo(MqttMessageType.PUBREC);
      }
      try (RawMqtt second = RawMqtt.keeping(a, "w", MQTT_5)) {
        second.resend("to/b/c", 1, "x", EXACTLY_ONCE);
        assertThat(second.nextPubAck()).isEqualTo("1:00");
        second.send(pubRel(1));
        assertThat(second.next().fixedHeader().messageType()).isEqualTo(MqttMessageType.PUBCOMP);
        second.send(pubRel(1));
        assertThat(second.nextPubAck()).isEqualTo("1:92");
        second.send(atQos2(1, "y"));
        assertThat(reader.take()).isEqualTo("from/a/c y");
      }
    }
  }
}
