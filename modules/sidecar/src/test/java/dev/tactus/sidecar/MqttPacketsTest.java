package dev.tactus.sidecar;

import static io.netty.handler.codec.mqtt.MqttQoS.AT_LEAST_ONCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttProperties;
import java.io.IOException;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

/** Packets byte by byte, where Netty's codec could read them otherwise than MQTT does. */
class MqttPacketsTest extends SidecarPair {
  private static final String TO_B_C = "0006 746f2f622f63";

  private static void write(RawMqtt client, String hex) throws IOException {
    client.socket.getOutputStream().write(HexFormat.of().parseHex(hex.replace(" ", "")));
  }

  @Test
  void theLastOfManyPropertiesDoesNotBecomePartOfThePayload() throws Exception {
    String contentType = "03 007d" + "61".repeat(125);
    String formatIndicator = "01 01";
    try (RawMqtt client = new RawMqtt(a)) {
      write(client, "30 8e01" + TO_B_C + "8201" + contentType + formatIndicator + "6869");
      assertThat(b.get("/v1/channels/c/next?wait=20s").text()).isEqualTo("hi");
    }
  }

  @Test
  void aSubscribeBeyondAnyUseIsRefusedByItsLength() throws Exception {
    try (RawMqtt client = new RawMqtt(a)) {
      write(client, "82 808040");
      assertThat(client.disconnectCode()).isEqualTo(0x95);
    }
  }

  @Test
  void aSubAckLeavesItsReasonOutRatherThanExceedTheClientsLimit() throws Exception {
    MqttProperties limit = new MqttProperties();
    limit.add(new MqttProperties.IntegerProperty(MqttProperties.MAXIMUM_PACKET_SIZE, 120));
    MqttMessageBuilders.SubscribeBuilder wrong = MqttMessageBuilders.subscribe().messageId(1);
    for (int i = 0; i < 100; i++) {
      wrong.addSubscription(AT_LEAST_ONCE, "x");
    }
    try (RawMqtt client = new RawMqtt(a, connect -> connect.properties(limit))) {
      client.send(wrong.build());
      assertThat(client.next().fixedHeader().remainingLength()).isEqualTo(2 + 1 + 100);
    }
  }

  @Test
  void aPublishThatIsRepeatedBeforeItsPubAckIsSentOnce() throws Exception {
    String message = "0b" + TO_B_C + "0007 78";
    try (RawMqtt client = RawMqtt.version311(a)) {
      write(client, "32" + message + "3a" + message);
      client.publish("to/b/c", 8, "next");
      for (String expected : new String[] {"x", "next"}) {
        SidecarFixture.Reply taken = b.get("/v1/channels/c/next?wait=20s");
        assertThat(taken.text()).isEqualTo(expected);
        b.ack(taken);
      }
      assertThat(client.nextPubAck()).isEqualTo("7:00");
      assertThat(client.nextPubAck()).isEqualTo("8:00");

      // Once it is acknowledged, the identifier stands for a new message.
      write(client, "3a" + message);
      assertThat(b.get("/v1/channels/c/next?wait=20s").text()).isEqualTo("x");
    }
  }

  @Test
  void aWillKeepsItsExpiry() throws Exception {
    MqttProperties expiry = new MqttProperties();
    expiry.add(new MqttProperties.IntegerProperty(MqttProperties.PUBLICATION_EXPIRY_INTERVAL, 90));
    byte[] will = "gone".getBytes(UTF_8);
    try (RawMqtt subscriber = new RawMqtt(b)) {
      subscriber.subscribe(AT_LEAST_ONCE, "#");
      new RawMqtt(
              a, c -> c.willFlag(true).willTopic("to/b/w").willMessage(will).willProperties(expiry))
          .close();
      MqttProperties got = subscriber.nextPublish().variableHeader().properties();
      assertThat(got.getProperty(MqttProperties.PUBLICATION_EXPIRY_INTERVAL))
          .satisfies(left -> assertThat((Integer) left.value()).isBetween(1, 91));
    }
  }
}
