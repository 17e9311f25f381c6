package dev.tactus.protocol.wire;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A cursor over a reused buffer. Callers look at {@link #remaining} before they write. */
public final class WireWriter {
  /** The largest number that the wire carries. */
  public static final long MAX_VARINT = (1L << 56) - 1;

  private final byte[] bytes;
  private int position;
  private int limit;

  public WireWriter(int capacity) {
    bytes = new byte[capacity];
    limit = capacity;
  }

  /** Returns how many bytes {@link #varint} writes. */
  public static int sizeOf(long number) {
    return (Long.SIZE + 6 - Long.numberOfLeadingZeros(number | 1)) / 7;
  }

  public void reset(int limit) {
    this.position = 0;
    this.limit = limit;
  }

  /** Keeps so many of the bytes that are left free. */
  public void reserve(int length) {
    limit = Math.max(position, limit - length);
  }

  /** Gives back what {@link #reserve} kept free. */
  public void release(int length) {
    limit += length;
  }

  public byte[] array() {
    return bytes;
  }

  public byte[] toArray() {
    return Arrays.copyOf(bytes, position);
  }

  public int position() {
    return position;
  }

  public int remaining() {
    return limit - position;
  }

  public WireWriter u8(int value) {
    bytes[position++] = (byte) value;
    return this;
  }

  public WireWriter u16(int value) {
    return u8(value >> 8).u8(value);
  }

  /** Fills in a length that was left open. */
  public void u16At(int at, int value) {
    bytes[at] = (byte) (value >> 8);
    bytes[at + 1] = (byte) value;
  }

  public WireWriter u64(long value) {
    for (int shift = Long.SIZE - 8; shift >= 0; shift -= 8) {
      u8((int) (value >> shift));
    }
    return this;
  }

  public WireWriter varint(long value) {
    long rest = value;
    while (rest >= 0x80) {
      u8((int) rest | 0x80);
      rest >>>= 7;
    }
    return u8((int) rest);
  }

  /** Writes an extension frame of three numbers. */
  public void extension(int type, long first, long second, long third) {
    u8(type)
        .varint(sizeOf(first) + sizeOf(second) + sizeOf(third))
        .varint(first)
        .varint(second)
        .varint(third);
  }

  public WireWriter bytes(byte[] source) {
    return bytes(source, 0, source.length);
  }

  public WireWriter bytes(byte[] source, int offset, int length) {
    System.arraycopy(source, offset, bytes, position, length);
    position += length;
    return this;
  }

  public WireWriter text(String text) {
    byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
    return varint(utf8.length).bytes(utf8);
  }

  public void fillWithZeros() {
    Arrays.fill(bytes, position, limit, (byte) 0);
    position = limit;
  }
}
