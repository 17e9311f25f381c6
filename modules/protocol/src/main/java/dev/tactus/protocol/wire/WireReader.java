package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.PackedPayloads;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A cursor over received bytes that never reads past their end. */
public final class WireReader {
  /** Numbers stay below 2^56, so that sums of a few of them cannot overflow. */
  private static final int MAX_VARINT_BYTES = 8;

  private final byte[] bytes;
  private final int end;
  private int position;

  public WireReader(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.position = from;
    this.end = to;
  }

  public WireReader(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  public int position() {
    return position;
  }

  public int remaining() {
    return end - position;
  }

  public int u8() throws MalformedException {
    require(1);
    return bytes[position++] & 0xff;
  }

  public int u16() throws MalformedException {
    return u8() << 8 | u8();
  }

  public long u64() throws MalformedException {
    require(Long.BYTES);
    long value = 0;
    for (int i = 0; i < Long.BYTES; i++) {
      value = value << 8 | (bytes[position++] & 0xff);
    }
    return value;
  }

  /** Reads a variable-length integer: seven bits a byte, the lowest first. */
  public long varint() throws MalformedException {
    if (position < end && bytes[position] >= 0) {
      return bytes[position++];
    }
    return longVarint();
  }

  private long longVarint() throws MalformedException {
    long value = 0;
    for (int i = 0; i < MAX_VARINT_BYTES; i++) {
      int next = u8();
      value |= (long) (next & 0x7f) << (7 * i);
      if (next < 0x80) {
        return value;
      }
    }
    throw new MalformedException("a number of more than 56 bits");
  }

  public int varintUpTo(int max) throws MalformedException {
    long value = varint();
    if (value > max) {
      throw new MalformedException("the number " + value + ", where the limit is " + max);
    }
    return (int) value;
  }

  public byte[] bytes(int length) throws MalformedException {
    require(length);
    position += length;
    return Arrays.copyOfRange(bytes, position - length, position);
  }

  /** Returns so many of the bytes that were read, up to an earlier position. */
  public byte[] bytesBefore(int earlier, int length) throws MalformedException {
    if (length > earlier) {
      throw new MalformedException("a field that starts before the start");
    }
    return Arrays.copyOfRange(bytes, earlier - length, earlier);
  }

  public void copyTo(byte[] target, int offset, int length) throws MalformedException {
    require(length);
    System.arraycopy(bytes, position, target, offset, length);
    position += length;
  }

  public void skip(int length) throws MalformedException {
    require(length);
    position += length;
  }

  /** Returns a reader of the next bytes, and moves past them. */
  public WireReader slice(int length) throws MalformedException {
    skip(length);
    return new WireReader(bytes, position - length, position);
  }

  /** Returns a reader of the length-prefixed body of an extension, and moves past it. */
  public WireReader extension() throws MalformedException {
    return slice(varintUpTo(remaining()));
  }

  /** Moves past a frame whose type nobody reads, if it is an extension. */
  public void skipUnknownFrame(int type) throws MalformedException {
    if (type < FrameType.FIRST_EXTENSION) {
      throw new MalformedException("a frame of the unknown type " + type);
    }
    extension();
  }

  /** Reads a count, so many sizes of at most {@code maxBytes}, and then those messages. */
  public PackedPayloads payloads(int maxBytes) throws MalformedException {
    int count = u16();
    require(count);
    int[] ends = new int[count];
    int max = Math.min(maxBytes, remaining());
    long total = 0;
    for (int i = 0; i < count; i++) {
      total += varintUpTo(max);
      ends[i] = (int) total;
    }
    return new PackedPayloads(bytes((int) Math.min(total, Integer.MAX_VALUE)), ends);
  }

  public String text(int maxBytes) throws MalformedException {
    return new String(bytes(varintUpTo(maxBytes)), StandardCharsets.UTF_8);
  }

  public String name() throws MalformedException {
    byte[] utf8 = bytes(varintUpTo(Names.MAX_BYTES));
    String name = new String(utf8, StandardCharsets.UTF_8);
    if (!Names.isValid(name) || !Arrays.equals(utf8, name.getBytes(StandardCharsets.UTF_8))) {
      throw new MalformedException("an invalid name");
    }
    return name;
  }

  private void require(int length) throws MalformedException {
    if (length > end - position) {
      throw new MalformedException("a field that runs past the end");
    }
  }
}
