package dev.tactus.sidecar.mqtt.packet;

import static io.netty.handler.codec.mqtt.MqttProperties.AUTHENTICATION_DATA;
import static io.netty.handler.codec.mqtt.MqttProperties.AUTHENTICATION_METHOD;
import static io.netty.handler.codec.mqtt.MqttProperties.CONTENT_TYPE;
import static io.netty.handler.codec.mqtt.MqttProperties.CORRELATION_DATA;
import static io.netty.handler.codec.mqtt.MqttProperties.MAXIMUM_PACKET_SIZE;
import static io.netty.handler.codec.mqtt.MqttProperties.PAYLOAD_FORMAT_INDICATOR;
import static io.netty.handler.codec.mqtt.MqttProperties.PUBLICATION_EXPIRY_INTERVAL;
import static io.netty.handler.codec.mqtt.MqttProperties.REASON_STRING;
import static io.netty.handler.codec.mqtt.MqttProperties.RECEIVE_MAXIMUM;
import static io.netty.handler.codec.mqtt.MqttProperties.REQUEST_PROBLEM_INFORMATION;
import static io.netty.handler.codec.mqtt.MqttProperties.REQUEST_RESPONSE_INFORMATION;
import static io.netty.handler.codec.mqtt.MqttProperties.RESPONSE_TOPIC;
import static io.netty.handler.codec.mqtt.MqttProperties.SERVER_REFERENCE;
import static io.netty.handler.codec.mqtt.MqttProperties.SESSION_EXPIRY_INTERVAL;
import static io.netty.handler.codec.mqtt.MqttProperties.SUBSCRIPTION_IDENTIFIER;
import static io.netty.handler.codec.mqtt.MqttProperties.TOPIC_ALIAS;
import static io.netty.handler.codec.mqtt.MqttProperties.TOPIC_ALIAS_MAXIMUM;
import static io.netty.handler.codec.mqtt.MqttProperties.USER_PROPERTY;
import static io.netty.handler.codec.mqtt.MqttProperties.WILL_DELAY_INTERVAL;

import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;

/** The properties that MQTT 5 allows in each place of a client's packets, and their values. */
enum PropertyRules {
  CONNECT(
      SESSION_EXPIRY_INTERVAL,
      RECEIVE_MAXIMUM,
      MAXIMUM_PACKET_SIZE,
      TOPIC_ALIAS_MAXIMUM,
      REQUEST_RESPONSE_INFORMATION,
      REQUEST_PROBLEM_INFORMATION,
      AUTHENTICATION_METHOD,
      AUTHENTICATION_DATA),
  WILL(
      WILL_DELAY_INTERVAL,
      PAYLOAD_FORMAT_INDICATOR,
      PUBLICATION_EXPIRY_INTERVAL,
      CONTENT_TYPE,
      RESPONSE_TOPIC,
      CORRELATION_DATA),
  PUBLISH(
      TOPIC_ALIAS,
      PAYLOAD_FORMAT_INDICATOR,
      PUBLICATION_EXPIRY_INTERVAL,
      CONTENT_TYPE,
      RESPONSE_TOPIC,
      CORRELATION_DATA),
  ACKNOWLEDGEMENT(REASON_STRING),
  SUBSCRIBE(SUBSCRIPTION_IDENTIFIER),
  UNSUBSCRIBE(),
  DISCONNECT(SESSION_EXPIRY_INTERVAL, REASON_STRING, SERVER_REFERENCE);

  /** A bit for each identifier. User properties are allowed everywhere. */
  private final long allowed;

  PropertyRules(int... identifiers) {
    long bits = bit(USER_PROPERTY);
    for (int id : identifiers) {
      bits |= bit(id);
    }
    allowed = bits;
  }

  /** Reads the properties that come next in a packet. */
  void check(FieldReader packet) {
    FieldReader properties = packet.part(packet.varint(true));
    long seen = 0;
    while (properties.hasMore()) {
      int id = properties.varint(true);
      if ((allowed & bit(id)) == 0) {
        throw MqttViolation.malformed("property 0x%02X is not allowed in %s".formatted(id, this));
      }
      if ((seen & bit(id)) != 0 && id != USER_PROPERTY) {
        throw MqttViolation.protocolError("property 0x%02X is given twice".formatted(id));
      }
      seen |= bit(id);
      checkValue(id, properties);
    }
    if ((seen & bit(AUTHENTICATION_DATA)) != 0 && (seen & bit(AUTHENTICATION_METHOD)) == 0) {
      throw MqttViolation.protocolError("it has Authentication Data without a method");
    }
  }

  private static void checkValue(int id, FieldReader value) {
    switch (id) {
      case PAYLOAD_FORMAT_INDICATOR, REQUEST_PROBLEM_INFORMATION, REQUEST_RESPONSE_INFORMATION -> {
        if (value.oneByte() > 1) {
          throw MqttViolation.protocolError("property 0x%02X must be 0 or 1".formatted(id));
        }
      }
      case RECEIVE_MAXIMUM, TOPIC_ALIAS_MAXIMUM -> value.twoBytes();
      case PUBLICATION_EXPIRY_INTERVAL,
          SESSION_EXPIRY_INTERVAL,
          WILL_DELAY_INTERVAL,
          MAXIMUM_PACKET_SIZE ->
          value.fourBytes();
      case CORRELATION_DATA, AUTHENTICATION_DATA -> value.binary();
      case RESPONSE_TOPIC -> {
        if (!value.topicName()) {
          throw MqttViolation.protocolError("the Response Topic is empty");
        }
      }
      case USER_PROPERTY -> {
        value.text();
        value.text();
      }
      case TOPIC_ALIAS ->
          throw new MqttViolation(
              Disconnect.TOPIC_ALIAS_INVALID, "topic aliases are not supported");
      case SUBSCRIPTION_IDENTIFIER ->
          throw new MqttViolation(
              Disconnect.SUBSCRIPTION_IDENTIFIERS_NOT_SUPPORTED,
              "subscription identifiers are not supported");
      default -> value.text();
    }
  }

  private static long bit(int id) {
    return id < Long.SIZE ? 1L << id : 0;
  }
}
