package dev.tactus.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.mqtt.MqttConnAckMessage;
import io.netty.handler.codec.mqtt.MqttDecoder;
import io.netty.handler.codec.mqtt.MqttEncoder;
import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttMessageBuilders.ConnectBuilder;
import io.netty.handler.codec.mqtt.MqttMessageBuilders.PublishBuilder;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttPubReplyMessageVariableHeader;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttReasonCodeAndPropertiesVariableHeader;
import io.netty.handler.codec.mqtt.MqttSubAckMessage;
import io.netty.handler.codec.mqtt.MqttVersion;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.function.UnaryOperator;

/** An MQTT client that does just what it is told, packet by packet. */
final class RawMqtt implements AutoCloseable {
  final Socket socket;
  final MqttConnAckMessage connAck;
  private final EmbeddedChannel codec =
      new EmbeddedChannel(new MqttDecoder(Integer.MAX_VALUE), MqttEncoder.INSTANCE);

  RawMqtt(SidecarFixture site) throws IOException {
    this(site, connect -> connect);
  }

  RawMqtt(SidecarFixture site, UnaryOperator<ConnectBuilder> setUp) throws IOException {
    socket = new Socket("127.0.0.1", site.mqttPort());
    socket.setSoTimeout((int) SidecarFixture.PATIENCE.toMillis());
    socket.setTcpNoDelay(true);
    ConnectBuilder connect = MqttMessageBuilders.connect().protocolVersion(MqttVersion.MQTT_5);
    send(setUp.apply(connect.clientId("").cleanSession(true)).build());
    connAck = (MqttConnAckMessage) next();
  }

  static RawMqtt version311(SidecarFixture site) throws IOException {
    return new RawMqtt(site, connect -> connect.protocolVersion(MqttVersion.MQTT_3_1_1));
  }

  static PublishBuilder publication(String topic, int id, byte[] payload) {
    return MqttMessageBuilders.publish()
        .topicName(topic)
        .messageId(id)
        .qos(MqttQoS.AT_LEAST_ONCE)
        .payload(Unpooled.wrappedBuffer(payload));
  }

  static RawMqtt keeping(SidecarFixture site, String id, MqttVersion version) throws IOException {
    MqttProperties expiry = property(MqttProperties.SESSION_EXPIRY_INTERVAL, 600);
    return new RawMqtt(
        site, c -> c.protocolVersion(version).clientId(id).cleanSession(false).properties(expiry));
  }

  static MqttProperties property(int id, int value) {
    MqttProperties properties = new MqttProperties();
    properties.add(new MqttProperties.IntegerProperty(id, value));
    return properties;
  }

  static String text(MqttPublishMessage message) {
    return message.payload().toString(UTF_8);
  }

  int connectCode() {
    return connAck.variableHeader().connectReturnCode().byteValue() & 0xFF;
  }

  void send(MqttMessage packet) throws IOException {
    codec.writeOutbound(packet);
    ByteBuf bytes = codec.readOutbound();
    try {
      socket.getOutputStream().write(ByteBufUtil.getBytes(bytes));
    } finally {
      bytes.release();
    }
  }

  void publish(String topic, int id, String text) throws IOException {
    send(publication(topic, id, text.getBytes(UTF_8)).build());
  }

  /** Publishes with DUP set. */
  void resend(String topic, int id, String text, MqttQoS qos) throws IOException {
    MqttPublishMessage first = publication(topic, id, text.getBytes(UTF_8)).build();
    MqttFixedHeader header = new MqttFixedHeader(MqttMessageType.PUBLISH, true, qos, false, 0);
    send(new MqttPublishMessage(header, first.variableHeader(), first.payload()));
  }

  /** Returns once the sidecar has read all before it, and has sent nothing else meanwhile. */
  void ping() throws IOException {
    send(MqttMessage.PINGREQ);
    assertThat(next().fixedHeader().messageType()).isEqualTo(MqttMessageType.PINGRESP);
  }

  /** Confirms the next message, and returns its topic and text, and "again" if it has DUP. */
  String take() throws IOException {
    MqttPublishMessage message = nextPublish();
    if (message.fixedHeader().qosLevel() != MqttQoS.AT_MOST_ONCE) {
      ack(message, 0);
    }
    return message.variableHeader().topicName()
        + " "
        + text(message)
        + (message.fixedHeader().isDup() ? " again" : "")
        + (message.fixedHeader().isRetain() ? " retained" : "");
  }

  List<Integer> subscribe(MqttQoS qos, String... filters) throws IOException {
    MqttMessageBuilders.SubscribeBuilder packet = MqttMessageBuilders.subscribe().messageId(1);
    for (String filter : filters) {
      packet.addSubscription(qos, filter);
    }
    send(packet.build());
    return ((MqttSubAckMessage) next()).payload().reasonCodes();
  }

  void ack(MqttPublishMessage message, int code) throws IOException {
    int id = message.variableHeader().packetId();
    send(MqttMessageBuilders.pubAck().packetId(id).reasonCode((byte) code).build());
  }

  /** Returns the next packet, or null once the sidecar has closed the connection. */
  MqttMessage next() throws IOException {
    byte[] buffer = new byte[1 << 16];
    while (codec.inboundMessages().isEmpty()) {
      int read = socket.getInputStream().read(buffer);
      if (read < 0) {
        return null;
      }
      codec.writeInbound(Unpooled.buffer(read).writeBytes(buffer, 0, read));
    }
    return codec.readInbound();
  }

  MqttPublishMessage nextPublish() throws IOException {
    MqttPublishMessage message = (MqttPublishMessage) next();
    ByteBuf copy = Unpooled.wrappedBuffer(ByteBufUtil.getBytes(message.payload()));
    message.release();
    return message.replace(copy);
  }

  /** Returns the next PUBACK as its packet id and its code, such as "1:90". */
  String nextPubAck() throws IOException {
    var header = (MqttPubReplyMessageVariableHeader) next().variableHeader();
    return "%d:%02X".formatted(header.messageId(), header.reasonCode());
  }

  int disconnectCode() throws IOException {
    return ((MqttReasonCodeAndPropertiesVariableHeader) next().variableHeader()).reasonCode()
        & 0xFF;
  }

  @Override
  public void close() throws IOException {
    socket.close();
    codec.finishAndReleaseAll();
  }
}
