package dev.tactus.protocol.fec;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Numbered bytes that the code protects. They are coded behind their length, so that symbols may
 * differ in size, and behind a checksum, so that a wrong repair never passes for them.
 */
public final class SourceSymbol {
  /** What the length and the checksum add. */
  public static final int HEADER_BYTES = Short.BYTES + Integer.BYTES;

  public static final int MAX_BYTES = 0xffff;

  final long[] vector;
  private final long id;
  private final int length;

  private SourceSymbol(long id, int length, long[] vector) {
    this.id = id;
    this.length = length;
    this.vector = vector;
  }

  /** Copies up to {@link #MAX_BYTES}. Ids are not negative, and need not be consecutive. */
  public static SourceSymbol of(long id, byte[] bytes, int offset, int length) {
    if (length > MAX_BYTES) {
      throw new IllegalArgumentException("a symbol of " + length + " bytes; at most " + MAX_BYTES);
    }
    ByteBuffer coded = Gf256.buffer(HEADER_BYTES + length);
    coded.putShort((short) length).putInt(checksum(id, bytes, offset, length));
    return new SourceSymbol(id, length, Gf256.toVector(coded.put(bytes, offset, length)));
  }

  /** Returns the symbol that a decoded vector holds, or null if it holds none with this id. */
  static @Nullable SourceSymbol check(long id, long[] vector) {
    byte[] bytes = Gf256.toBytes(vector);
    ByteBuffer coded = ByteBuffer.wrap(bytes);
    int length = Short.toUnsignedInt(coded.getShort());
    int checksum = coded.getInt();
    return length <= coded.remaining() && checksum == checksum(id, bytes, HEADER_BYTES, length)
        ? of(id, bytes, HEADER_BYTES, length)
        : null;
  }

  public long id() {
    return id;
  }

  /** The least length of a repair symbol that covers it. */
  public int codedLength() {
    return HEADER_BYTES + length;
  }

  public byte[] bytes() {
    return Arrays.copyOfRange(Gf256.toBytes(vector), HEADER_BYTES, codedLength());
  }

  private static int checksum(long id, byte[] bytes, int offset, int length) {
    CRC32C crc = new CRC32C();
    crc.update(ByteBuffer.allocate(Long.BYTES).putLong(id).array());
    crc.update(bytes, offset, length);
    return (int) crc.getValue();
  }
}
