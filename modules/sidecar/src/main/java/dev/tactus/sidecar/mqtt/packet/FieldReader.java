package dev.tactus.sidecar.mqtt.packet;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.nio.charset.StandardCharsets;

/** Reads MQTT's data types from a part of a packet. Each fault is a malformed packet. */
final class FieldReader {
  private static final int MAX_VARINT_BYTES = 4;

  private final ByteBuf packet;
  private final int end;
  private int position;

  FieldReader(ByteBuf packet) {
    this(packet, packet.readerIndex(), packet.writerIndex());
  }

  private FieldReader(ByteBuf packet, int position, int end) {
    this.packet = packet;
    this.position = position;
    this.end = end;
  }

  boolean hasMore() {
    return position < end;
  }

  int oneByte() {
    return packet.getUnsignedByte(advance(1));
  }

  int twoBytes() {
    return packet.getUnsignedShort(advance(2));
  }

  long fourBytes() {
    return packet.getUnsignedInt(advance(4));
  }

  /** Only MQTT 5 demands the shortest form. */
  int varint(boolean shortest) {
    int value = 0;
    for (int i = 0; i < MAX_VARINT_BYTES; i++) {
      int digit = oneByte();
      value |= (digit & 0x7F) << (7 * i);
      if (digit == 0 && i > 0 && shortest) {
        throw MqttViolation.malformed("a length is not in its shortest form");
      }
      if (digit < 0x80) {
        return value;
      }
    }
    throw MqttViolation.malformed("a length has more than four bytes");
  }

  /** Returns the next so many bytes as a reader of their own. */
  FieldReader part(int bytes) {
    int start = advance(bytes);
    return new FieldReader(packet, start, position);
  }

  FieldReader binary() {
    return part(twoBytes());
  }

  FieldReader text() {
    FieldReader text = binary();
    int bytes = text.end - text.position;
    if (!ByteBufUtil.isText(packet, text.position, bytes, StandardCharsets.UTF_8)
        || text.contains('\0')) {
      throw MqttViolation.malformed("a string is not UTF-8, or holds U+0000");
    }
    return text;
  }

  /** Reads a topic name, and returns whether it has any text. */
  boolean topicName() {
    FieldReader topic = text();
    if (topic.contains('+') || topic.contains('#')) {
      throw MqttViolation.malformed("a topic name holds a wildcard");
    }
    return topic.hasMore();
  }

  /** Changes the byte that was read last. */
  void replaceLastByte(int value) {
    packet.setByte(position - 1, value);
  }

  String rest() {
    return packet.toString(position, end - position, StandardCharsets.UTF_8);
  }

  private boolean contains(char ascii) {
    return hasMore() && packet.indexOf(position, end, (byte) ascii) >= 0;
  }

  private int advance(int bytes) {
    if (bytes > end - position) {
      throw MqttViolation.malformed("a field is longer than what holds it");
    }
    position += bytes;
    return position - bytes;
  }
}
