package dev.tactus.sidecar;

import static io.netty.handler.codec.mqtt.MqttQoS.AT_LEAST_ONCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.SendOptions;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttProperties.BinaryProperty;
import io.netty.handler.codec.mqtt.MqttProperties.StringPair;
import io.netty.handler.codec.mqtt.MqttProperties.StringProperty;
import io.netty.handler.codec.mqtt.MqttProperties.UserProperties;
import io.netty.handler.codec.mqtt.MqttProperties.UserProperty;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** MQTT 5's properties, on their way as headers. */
class MqttPropertiesTest extends SidecarPair {
  private static MqttProperties userProperties(List<String> pairs) {
    MqttProperties properties = new MqttProperties();
    for (String pair : pairs) {
      properties.add(new UserProperty(pair.split("=", -1)[0], pair.split("=", -1)[1]));
    }
    return properties;
  }

  /** Leaves out the id. */
  private static List<String> userProperties(MqttPublishMessage message) {
    List<StringPair> pairs =
        ((UserProperties) property(message, MqttProperties.USER_PROPERTY)).value();
    assertThat(pairs.get(0).key).isEqualTo("tactus-id");
    return pairs.stream().skip(1).map(pair -> pair.key + "=" + pair.value).toList();
  }

  private static MqttProperties.MqttProperty<?> property(MqttPublishMessage message, int id) {
    return message.variableHeader().properties().getProperty(id);
  }

  private static MqttMessage publication(String topic, int size, MqttProperties properties) {
    return RawMqtt.publication(topic, 1, new byte[size]).properties(properties).build();
  }

  @Test
  void userPropertiesKeepTheirNamesOrderAndRepeats() throws Exception {
    List<List<String>> lists =
        List.of(
            List.of("a=1", "b=2"),
            List.of("b=1", "A=2"),
            List.of("z=1", "Z=2", "z=1", "größe in cm=\"3\"", "=", "mqtt-subtopic=x"),
            IntStream.range(0, 100).mapToObj(i -> "n" + i + "=" + i).toList());
    try (RawMqtt publisher = new RawMqtt(a);
        RawMqtt subscriber = new RawMqtt(b)) {
      subscriber.subscribe(AT_LEAST_ONCE, "from/a/c");
      for (List<String> pairs : lists) {
        publisher.send(publication("to/b/c", 0, userProperties(pairs)));
        assertThat(userProperties(subscriber.nextPublish())).isEqualTo(pairs);
      }
    }
  }

  @Test
  void otherConsumersSeePlainHeadersAndAnyHeaderIsSafeForASubscriber() throws Exception {
    MqttProperties properties = userProperties(List.of("traceparent=00-ab"));
    properties.add(new StringProperty(MqttProperties.CONTENT_TYPE, "text/csv"));
    try (RawMqtt publisher = new RawMqtt(a);
        RawMqtt subscriber = new RawMqtt(b)) {
      publisher.send(publication("to/b/c", 0, properties));
      SidecarFixture.Reply taken = b.get("/v1/channels/c/next?wait=20s");
      assertThat(taken.header("Tactus-Header-traceparent")).isEqualTo("00-ab");
      assertThat(taken.header("Tactus-Header-mqtt-content-type")).isEqualTo("text/csv");

      subscriber.subscribe(AT_LEAST_ONCE, "from/a/d/#");
      SendOptions odd =
          SendOptions.DEFAULT
              .withHeader("note", "a\0b")
              .withHeader("tactus-id", "forged")
              .withHeader("mqtt-subtopic", "#")
              .withHeader("mqtt-response-topic", "+")
              .withHeader("mqtt-user-properties", "[[");
      a.node().send("b", "d", new byte[0], odd);
      MqttPublishMessage message = subscriber.nextPublish();
      assertThat(message.variableHeader().topicName()).isEqualTo("from/a/d/�");
      assertThat(userProperties(message)).containsExactly("note=a�b");
      assertThat(property(message, MqttProperties.RESPONSE_TOPIC)).isNull();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"to/a/answers/7", "from/b/answers/7"})
  void aResponseArrivesOnTheResponseTopicThatItsRequesterSubscribedTo(String responseTopic)
      throws Exception {
    byte[] correlation = {0, -1, 7};
    MqttProperties properties = RawMqtt.property(MqttProperties.PAYLOAD_FORMAT_INDICATOR, 1);
    properties.add(new StringProperty(MqttProperties.RESPONSE_TOPIC, responseTopic));
    properties.add(new BinaryProperty(MqttProperties.CORRELATION_DATA, correlation));
    try (RawMqtt requester = new RawMqtt(a);
        RawMqtt responder = new RawMqtt(b)) {
      requester.subscribe(AT_LEAST_ONCE, responseTopic);
      responder.subscribe(AT_LEAST_ONCE, "from/+/price");
      requester.send(publication("to/b/price", 0, properties));
      MqttPublishMessage request = responder.nextPublish();
      String replyTo = (String) property(request, MqttProperties.RESPONSE_TOPIC).value();
      responder.send(publication(replyTo, 0, request.variableHeader().properties()));

      MqttPublishMessage response = requester.nextPublish();
      assertThat(response.variableHeader().topicName()).isEqualTo(responseTopic);
      assertThat(property(response, MqttProperties.CORRELATION_DATA).value())
          .isEqualTo(correlation);
      assertThat(property(response, MqttProperties.PAYLOAD_FORMAT_INDICATOR).value()).isEqualTo(1);
      assertThat(userProperties(response)).isEmpty();
    }
  }

  @Test
  void aMessageArrivesWithoutPropertiesThatFindNoRoomInIt() throws Exception {
    try (SidecarFixture site =
            SidecarFixture.start("s", node -> node.maxMessageBytes(20_000)).knowing(b);
        RawMqtt publisher = new RawMqtt(site);
        RawMqtt subscriber = new RawMqtt(b)) {
      subscriber.subscribe(AT_LEAST_ONCE, "#");
      publisher.send(publication("to/b/c", 20_000, userProperties(List.of("a=1"))));
      publisher.send(publication("to/b/c", 1, userProperties(List.of("a=" + "x".repeat(9000)))));
      for (int size : new int[] {20_000, 1}) {
        MqttPublishMessage message = subscriber.nextPublish();
        assertThat(message.payload().readableBytes()).isEqualTo(size);
        assertThat(userProperties(message)).isEmpty();
      }
    }
  }

  @Test
  void everyMessageWhosePublishCanFitIsSentWithinTheLimit() throws Exception {
    int limit = 200;
    int largest = limit - 3 - (2 + "from/a/c".length()) - 2 - 1;
    SendOptions options =
        SendOptions.DEFAULT
            .withDeadline(Duration.ofMinutes(1))
            .withHeader("name", "ü")
            .withHeader("mqtt-payload-format", "0")
            .withHeader("mqtt-content-type", "t")
            .withHeader("mqtt-correlation-data", "AAAA");
    MqttProperties limits = RawMqtt.property(MqttProperties.MAXIMUM_PACKET_SIZE, limit);
    try (RawMqtt subscriber = new RawMqtt(b, connect -> connect.properties(limits))) {
      subscriber.subscribe(AT_LEAST_ONCE, "#");
      IntStream.rangeClosed(0, largest).forEach(n -> a.node().send("b", "c", new byte[n], options));
      for (int size = 0; size <= largest; size++) {
        MqttPublishMessage message = subscriber.nextPublish();
        assertThat(message.payload().readableBytes()).isEqualTo(size);
        assertThat(3 + message.fixedHeader().remainingLength()).isLessThanOrEqualTo(limit);
        assertThat(property(message, MqttProperties.CONTENT_TYPE) != null)
            .as("the properties of 23 bytes beside %d", size)
            .isEqualTo(size <= largest - 23);
      }
      assertThatThrownBy(send("c", "x".repeat(largest + 1))::join).hasMessageContaining("at most");
    }
  }
}
