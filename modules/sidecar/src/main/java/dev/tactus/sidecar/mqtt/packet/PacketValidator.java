package dev.tactus.sidecar.mqtt.packet;

import static dev.tactus.sidecar.mqtt.packet.MqttViolation.malformed;
import static dev.tactus.sidecar.mqtt.packet.MqttViolation.protocolError;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttVersion;
import java.util.Arrays;

/**
 * Checks one client's packets against MQTT's grammar. Netty's decoder follows lengths past the end
 * of a packet, and hides repeated properties and reserved bits, so this reads the bytes first.
 */
final class PacketValidator {
  private static final int PUBLISH_DUP = 0x08;
  private static final int PUBLISH_QOS = 0x06;

  private static final int CONNECT_RESERVED = 0x01;
  private static final int CONNECT_WILL = 0x04;
  private static final int CONNECT_WILL_QOS = 0x18;
  private static final int CONNECT_WILL_RETAIN = 0x20;
  private static final int CONNECT_PASSWORD = 0x40;
  private static final int CONNECT_USER = 0x80;

  private static final int OPTION_QOS = 0x03;
  private static final int OPTION_RETAIN_HANDLING = 0x30;
  private static final int OPTIONS_OF_5 = 0x3F;

  /** Mosquitto's bridges set this in the protocol level. */
  private static final int BRIDGE = 0x80;

  private boolean connected;
  private boolean version5;
  private boolean bridge;

  boolean isBridge() {
    return bridge;
  }

  /**
   * Throws a {@link MqttViolation} unless this is one well-formed packet that a client may send.
   */
  void check(ByteBuf packet) {
    FieldReader in = new FieldReader(packet);
    int first = in.oneByte();
    in.varint(version5);
    if (first >> 4 == 0) {
      throw malformed("a packet has the reserved type 0");
    }
    MqttMessageType type = MqttMessageType.valueOf(first >> 4);
    int flags = first & 0x0F;
    if (type != MqttMessageType.PUBLISH && flags != reservedFlags(type)) {
      throw malformed(type + " has wrong flags in its first byte");
    }
    switch (type) {
      case CONNECT -> checkConnect(in);
      case PUBLISH -> checkPublish(in, flags);
      case PUBACK, PUBREL -> {
        checkPacketId(in);
        checkReason(in, PropertyRules.ACKNOWLEDGEMENT);
      }
      case SUBSCRIBE -> checkFilters(in, PropertyRules.SUBSCRIBE);
      case UNSUBSCRIBE -> checkFilters(in, PropertyRules.UNSUBSCRIBE);
      case DISCONNECT -> checkReason(in, PropertyRules.DISCONNECT);
      case PINGREQ -> checkEnd(in);
      default -> throw protocolError(type + " is not expected");
    }
  }

  private static int reservedFlags(MqttMessageType type) {
    return switch (type) {
      case PUBREL, SUBSCRIBE, UNSUBSCRIBE -> 0x02;
      default -> 0;
    };
  }

  private void checkConnect(FieldReader in) {
    if (connected) {
      throw protocolError("it sent a second CONNECT");
    }
    connected = true;
    String name = in.text().rest();
    int level = in.oneByte();
    bridge = (level & BRIDGE) != 0;
    in.replaceLastByte(level & ~BRIDGE);
    if (!isKnown(name, level & ~BRIDGE)) {
      // Netty's decoder reports this, and the client gets the CONNACK that says so.
      return;
    }
    version5 = (level & ~BRIDGE) == MqttVersion.MQTT_5.protocolLevel();
    int flags = in.oneByte();
    checkConnectFlags(flags);
    in.twoBytes();
    checkProperties(in, PropertyRules.CONNECT);
    in.text();
    if ((flags & CONNECT_WILL) != 0) {
      checkProperties(in, PropertyRules.WILL);
      if (!in.topicName()) {
        throw protocolError("the will's topic is empty");
      }
      in.binary();
    }
    if ((flags & CONNECT_USER) != 0) {
      in.text();
    }
    if ((flags & CONNECT_PASSWORD) != 0) {
      in.binary();
    }
    checkEnd(in);
  }

  private static boolean isKnown(String name, int level) {
    return Arrays.stream(MqttVersion.values())
        .anyMatch(known -> known.protocolName().equals(name) && known.protocolLevel() == level);
  }

  private void checkConnectFlags(int flags) {
    if ((flags & CONNECT_RESERVED) != 0) {
      throw malformed("CONNECT sets its reserved flag");
    }
    if ((flags & CONNECT_WILL_QOS) == CONNECT_WILL_QOS) {
      throw malformed("the will has QoS 3");
    }
    if ((flags & CONNECT_WILL) == 0 && (flags & (CONNECT_WILL_QOS | CONNECT_WILL_RETAIN)) != 0) {
      throw malformed("CONNECT has the QoS or the retain flag of a will, and no will");
    }
    if (!version5 && (flags & (CONNECT_USER | CONNECT_PASSWORD)) == CONNECT_PASSWORD) {
      throw malformed("before MQTT 5, a password needs a user name; any will do");
    }
  }

  private void checkPublish(FieldReader in, int flags) {
    if ((flags & PUBLISH_QOS) == PUBLISH_QOS) {
      throw malformed("a PUBLISH has QoS 3");
    }
    if ((flags & (PUBLISH_QOS | PUBLISH_DUP)) == PUBLISH_DUP) {
      throw malformed("a PUBLISH at QoS 0 has DUP set");
    }
    boolean named = in.topicName();
    if ((flags & PUBLISH_QOS) != 0) {
      checkPacketId(in);
    }
    checkProperties(in, PropertyRules.PUBLISH);
    if (!named) {
      throw protocolError("a PUBLISH has an empty topic");
    }
  }

  private void checkFilters(FieldReader in, PropertyRules place) {
    checkPacketId(in);
    checkProperties(in, place);
    if (!in.hasMore()) {
      throw protocolError("it named no topic filter");
    }
    while (in.hasMore()) {
      in.text();
      if (place == PropertyRules.SUBSCRIBE) {
        checkOptions(in.oneByte());
      }
    }
  }

  private void checkOptions(int options) {
    if ((options & ~(version5 ? OPTIONS_OF_5 : OPTION_QOS)) != 0) {
      throw malformed("a subscription sets reserved bits");
    }
    if ((options & OPTION_QOS) == OPTION_QOS
        || (options & OPTION_RETAIN_HANDLING) == OPTION_RETAIN_HANDLING) {
      throw protocolError("a subscription's QoS or Retain Handling is 3");
    }
  }

  /** In MQTT 5 a packet may end before its reason code, or before its properties. */
  private void checkReason(FieldReader in, PropertyRules place) {
    if (version5 && in.hasMore()) {
      in.oneByte();
      if (in.hasMore()) {
        place.check(in);
      }
    }
    checkEnd(in);
  }

  private void checkProperties(FieldReader in, PropertyRules place) {
    if (version5) {
      place.check(in);
    }
  }

  private static void checkPacketId(FieldReader in) {
    if (in.twoBytes() == 0) {
      throw malformed("a packet has the identifier 0");
    }
  }

  private static void checkEnd(FieldReader in) {
    if (in.hasMore()) {
      throw malformed("a packet has bytes after its last field");
    }
  }
}
