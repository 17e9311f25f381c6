package dev.tactus.protocol.wire;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * The kinds of datagram, named by their first byte, and the checksum that ends those without a tag.
 */
public final class Envelope {
  public static final int VERSION = 1;

  public static final int HELLO = 0xc1;
  public static final int WELCOME = 0xc2;
  public static final int NOTICE = 0xc3;
  public static final int PACKET = 0xc4;

  /** A packet of another path than the handshake's. */
  public static final int PATH_PACKET = 0xc5;

  public static final int CHECKSUM_BYTES = 4;

  private Envelope() {}

  /** Appends the CRC32C of the first bytes, and returns the new length. */
  public static int appendChecksum(byte[] datagram, int length) {
    ByteBuffer.wrap(datagram).putInt(length, checksum(datagram, length));
    return length + CHECKSUM_BYTES;
  }

  public static boolean hasValidChecksum(byte[] datagram, int length) {
    int end = length - CHECKSUM_BYTES;
    return end > 0 && ByteBuffer.wrap(datagram).getInt(end) == checksum(datagram, end);
  }

  /** Returns what was written, with its checksum. */
  public static byte[] finish(WireWriter out) {
    return Arrays.copyOf(out.array(), appendChecksum(out.array(), out.position()));
  }

  /** Returns a reader of what lies between the kind and a valid checksum. */
  public static WireReader open(byte[] datagram, int length) throws MalformedException {
    if (!hasValidChecksum(datagram, length)) {
      throw new MalformedException("a wrong checksum");
    }
    return new WireReader(datagram, 1, length - CHECKSUM_BYTES);
  }

  private static int checksum(byte[] datagram, int length) {
    CRC32C crc = new CRC32C();
    crc.update(datagram, 0, length);
    return (int) crc.getValue();
  }
}
