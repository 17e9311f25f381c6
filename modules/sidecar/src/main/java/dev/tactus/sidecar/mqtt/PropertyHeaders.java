package dev.tactus.sidecar.mqtt;

import dev.tactus.SendOptions;
import dev.tactus.internal.receive.InboundMessage;
import dev.tactus.sidecar.topic.MqttText;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttProperties.BinaryProperty;
import io.netty.handler.codec.mqtt.MqttProperties.IntegerProperty;
import io.netty.handler.codec.mqtt.MqttProperties.MqttProperty;
import io.netty.handler.codec.mqtt.MqttProperties.StringProperty;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** MQTT 5's properties as a message's headers, and back. */
final class PropertyHeaders {
  static final String ID = "tactus-id";
  static final String REDELIVERED = InboundMessage.REDELIVERED_HEADER;
  static final String PREFIX = "mqtt-";
  static final String RETAIN = "mqtt-retain";

  private static final String PAYLOAD_FORMAT = "mqtt-payload-format";
  private static final String CONTENT_TYPE = "mqtt-content-type";
  private static final String RESPONSE_TOPIC = "mqtt-response-topic";
  private static final String CORRELATION_DATA = "mqtt-correlation-data";

  /** At least what a node adds to each header, and once to all of them. */
  private static final int FRAMING_BYTES = 5;

  private PropertyHeaders() {}

  static boolean isRetained(Map<String, String> headers) {
    return "true".equals(headers.get(RETAIN));
  }

  /** Returns at least what these add to a message's size. */
  static int wireBytes(Map<String, String> headers) {
    int bytes = headers.isEmpty() ? 0 : FRAMING_BYTES;
    for (Map.Entry<String, String> header : headers.entrySet()) {
      bytes += FRAMING_BYTES + header.getKey().length() + ByteBufUtil.utf8Bytes(header.getValue());
    }
    return bytes;
  }

  /** Throws {@link IllegalArgumentException} if they are more than a message's headers hold. */
  static SendOptions addTo(SendOptions options, MqttProperties properties, Topics topics) {
    SendOptions all = options;
    if (properties.getProperty(MqttProperties.PAYLOAD_FORMAT_INDICATOR)
        instanceof IntegerProperty format) {
      all = all.withHeader(PAYLOAD_FORMAT, format.value().toString());
    }
    if (properties.getProperty(MqttProperties.CONTENT_TYPE) instanceof StringProperty type) {
      all = all.withHeader(CONTENT_TYPE, type.value());
    }
    if (properties.getProperty(MqttProperties.RESPONSE_TOPIC) instanceof StringProperty topic) {
      all = all.withHeader(RESPONSE_TOPIC, topics.responseTopicForPeers(topic.value()));
    }
    if (properties.getProperty(MqttProperties.CORRELATION_DATA) instanceof BinaryProperty data) {
      all = all.withHeader(CORRELATION_DATA, Base64.getEncoder().encodeToString(data.value()));
    }
    return UserPropertyHeaders.addTo(all, properties);
  }

  /** Any sender can set the headers, so what would make a malformed packet is left out. */
  static List<MqttProperty<?>> toProperties(Map<String, String> headers) {
    if (headers.isEmpty()) {
      return List.of();
    }
    List<MqttProperty<?>> properties = new ArrayList<>(UserPropertyHeaders.toProperties(headers));
    String format = headers.get(PAYLOAD_FORMAT);
    if ("0".equals(format) || "1".equals(format)) {
      properties.add(
          new IntegerProperty(MqttProperties.PAYLOAD_FORMAT_INDICATOR, Integer.valueOf(format)));
    }
    String type = headers.get(CONTENT_TYPE);
    if (type != null) {
      properties.add(new StringProperty(MqttProperties.CONTENT_TYPE, MqttText.clean(type)));
    }
    String topic = headers.get(RESPONSE_TOPIC);
    if (topic != null && topic.matches("[^+#]+")) {
      properties.add(new StringProperty(MqttProperties.RESPONSE_TOPIC, MqttText.clean(topic)));
    }
    String data = headers.get(CORRELATION_DATA);
    if (data != null) {
      properties.add(new BinaryProperty(MqttProperties.CORRELATION_DATA, decode(data)));
    }
    return properties;
  }

  private static byte[] decode(String base64) {
    try {
      return Base64.getDecoder().decode(base64);
    } catch (IllegalArgumentException notBase64) {
      return base64.getBytes(StandardCharsets.UTF_8);
    }
  }
}
