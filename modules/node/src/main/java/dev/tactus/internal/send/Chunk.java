package dev.tactus.internal.send;

import dev.tactus.protocol.api.Limits;
import java.util.Arrays;

/** Messages back to back, of which message i ends at {@code ends[i]}. */
final class Chunk {
  /** A chunk has room for one message in so many of its bytes. */
  private static final int SLOT_BYTES = 64;

  final byte[] bytes;
  final int[] ends;
  final boolean pooled;
  int count;
  int size;

  /** Makes a chunk for the pool. */
  Chunk(int capacity) {
    this(new byte[capacity], new int[capacity / SLOT_BYTES], true);
  }

  private Chunk(byte[] bytes, int[] ends, boolean pooled) {
    this.bytes = bytes;
    this.ends = ends;
    this.pooled = pooled;
  }

  /** Returns an empty chunk for exactly one message. */
  static Chunk forOne(int length) {
    return new Chunk(new byte[length], new int[1], false);
  }

  boolean fits(int length) {
    return count < ends.length && length <= bytes.length - size;
  }

  void add(byte[] source, int offset, int length) {
    System.arraycopy(source, offset, bytes, size, length);
    size += length;
    ends[count++] = size;
  }

  /** The capacity that its messages need. */
  int neededCapacity() {
    return Math.max(size, count * SLOT_BYTES);
  }

  /** Whether it pins far more memory than its messages count for in the send buffer. */
  boolean isSparse() {
    return Limits.weight(size, count) < bytes.length * 3L / 4;
  }

  /** Returns a copy with no room to spare. */
  Chunk trimmed() {
    Chunk copy = new Chunk(Arrays.copyOf(bytes, size), Arrays.copyOf(ends, count), false);
    copy.count = count;
    copy.size = size;
    return copy;
  }
}
