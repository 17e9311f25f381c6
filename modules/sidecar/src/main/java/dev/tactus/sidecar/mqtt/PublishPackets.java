package dev.tactus.sidecar.mqtt;

import dev.tactus.Message;
import dev.tactus.sidecar.topic.MqttText;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttProperties.BinaryProperty;
import io.netty.handler.codec.mqtt.MqttProperties.IntegerProperty;
import io.netty.handler.codec.mqtt.MqttProperties.MqttProperty;
import io.netty.handler.codec.mqtt.MqttProperties.StringProperty;
import io.netty.handler.codec.mqtt.MqttProperties.UserProperty;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttPublishVariableHeader;
import io.netty.handler.codec.mqtt.MqttQoS;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes the PUBLISH packets for one client, within its Maximum Packet Size. */
final class PublishPackets {
  private static final int LENGTH_BYTES = 2;
  private static final int PACKET_ID_BYTES = 2;

  private final ConnectedClient client;
  private final RefusalLog log;

  PublishPackets(ConnectedClient client, RefusalLog log) {
    this.client = client;
    this.log = log;
  }

  /**
   * Returns null if the message cannot fit, even without properties.
   *
   * @param packetId 0 for QoS 0
   */
  @Nullable MqttPublishMessage of(Message message, String topic, int packetId, boolean retain) {
    int bare =
        LENGTH_BYTES
            + ByteBufUtil.utf8Bytes(topic)
            + (packetId == 0 ? 0 : PACKET_ID_BYTES)
            + message.payload().length;
    if (!fits(bare, 0)) {
      return null;
    }
    MqttQoS qos = packetId == 0 ? MqttQoS.AT_MOST_ONCE : MqttQoS.AT_LEAST_ONCE;
    boolean duplicate = packetId != 0 && message.redelivered();
    MqttProperties properties =
        client.isVersion5() ? properties(message, topic, bare) : MqttProperties.NO_PROPERTIES;
    return new MqttPublishMessage(
        new MqttFixedHeader(MqttMessageType.PUBLISH, duplicate, qos, retain, 0),
        new MqttPublishVariableHeader(topic, packetId, properties),
        Unpooled.wrappedBuffer(message.payload()));
  }

  /** Where not all fit, the publisher's own come before those that the sidecar adds. */
  private MqttProperties properties(Message message, String topic, int bare) {
    List<MqttProperty<?>> forwarded = PropertyHeaders.toProperties(message.headers());
    int bytes = forwarded.stream().mapToInt(PublishPackets::bytes).sum();
    if (!fits(bare, bytes)) {
      log.add(
          RefusalLog.Kind.LIMIT,
          () ->
              "A message on %s goes without its properties, to fit the packets of %s"
                  .formatted(MqttText.quoted(topic), client));
      forwarded = List.of();
      bytes = 0;
    }
    List<MqttProperty<?>> added = new ArrayList<>();
    for (MqttProperty<?> own : ownProperties(message)) {
      if (fits(bare, bytes + bytes(own))) {
        bytes += bytes(own);
        added.add(0, own);
      }
    }
    MqttProperties properties = new MqttProperties();
    added.forEach(properties::add);
    forwarded.forEach(properties::add);
    return properties;
  }

  /** Returns them with the most needed first. */
  private static List<MqttProperty<?>> ownProperties(Message message) {
    List<MqttProperty<?>> own = new ArrayList<>();
    Duration left = message.timeLeft().orElse(null);
    if (left != null) {
      int seconds = (int) Math.min(0xFFFF_FFFFL, left.toSeconds() + 1);
      own.add(new IntegerProperty(MqttProperties.PUBLICATION_EXPIRY_INTERVAL, seconds));
    }
    if (message.redelivered()) {
      own.add(new UserProperty(PropertyHeaders.REDELIVERED, "true"));
    }
    own.add(new UserProperty(PropertyHeaders.ID, message.id()));
    return own;
  }

  private boolean fits(int bare, int propertyBytes) {
    int remaining = bare + (client.isVersion5() ? varintBytes(propertyBytes) + propertyBytes : 0);
    return 1L + varintBytes(remaining) + remaining <= client.largestPacket();
  }

  /** With its identifier. */
  private static int bytes(MqttProperty<?> property) {
    if (property instanceof UserProperty pair) {
      return 1 + textBytes(pair.value().key) + textBytes(pair.value().value);
    }
    if (property instanceof StringProperty text) {
      return 1 + textBytes(text.value());
    }
    if (property instanceof BinaryProperty binary) {
      return 1 + LENGTH_BYTES + binary.value().length;
    }
    return 1 + (property.propertyId() == MqttProperties.PAYLOAD_FORMAT_INDICATOR ? 1 : 4);
  }

  private static int textBytes(String text) {
    return LENGTH_BYTES + ByteBufUtil.utf8Bytes(text);
  }

  private static int varintBytes(int value) {
    return value < 0x80 ? 1 : 1 + varintBytes(value >> 7);
  }
}
