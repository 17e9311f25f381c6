package dev.tactus.internal.io;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;

/**
 * Splits a TCP stream into datagrams, each of which follows its length in two bytes. It holds only
 * an unfinished datagram, in memory that grows with what has arrived.
 */
final class TcpFrameDecoder {
  static final int LENGTH_BYTES = 2;
  static final int MAX_DATAGRAM = 0xffff;

  private static final byte[] NOTHING = new byte[0];

  private final byte[] scratch;
  private byte[] partial = NOTHING;
  private int filled;
  private int length;
  private int lengthBytes;

  /** Decoders on one thread may share the array, which must hold {@link #MAX_DATAGRAM} bytes. */
  TcpFrameDecoder(byte[] scratch) {
    this.scratch = scratch;
  }

  /** Passes on each datagram that these bytes complete. Returns false at a length of 0. */
  boolean decode(ByteBuf in, ObjIntConsumer<byte[]> datagrams) {
    while (in.isReadable()) {
      if (lengthBytes < LENGTH_BYTES) {
        length = (length << Byte.SIZE) | in.readUnsignedByte();
        if (++lengthBytes == LENGTH_BYTES && length == 0) {
          return false;
        }
      } else if (filled + in.readableBytes() < length) {
        keep(in);
      } else {
        int whole = length;
        System.arraycopy(partial, 0, scratch, 0, filled);
        in.readBytes(scratch, filled, whole - filled);
        partial = NOTHING;
        filled = 0;
        length = 0;
        lengthBytes = 0;
        datagrams.accept(scratch, whole);
      }
    }
    return true;
  }

  private void keep(ByteBuf in) {
    int count = in.readableBytes();
    if (filled + count > partial.length) {
      partial = Arrays.copyOf(partial, Math.min(length, 2 * (filled + count)));
    }
    in.readBytes(partial, filled, count);
    filled += count;
  }
}
