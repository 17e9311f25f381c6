package dev.tactus.internal.send;

import java.util.Arrays;

/** Messages back to back, of which message i ends at {@code ends[i]}. */
final class Chunk {
  static final int BYTES = 64 << 10;
  static final int MESSAGES = 1024;

  final byte[] bytes;
  final int[] ends;
  int count;
  int size;

  Chunk() {
    this(new byte[BYTES], new int[MESSAGES]);
  }

  private Chunk(byte[] bytes, int[] ends) {
    this.bytes = bytes;
    this.ends = ends;
  }

  /** Returns an empty chunk for exactly one message. */
  static Chunk forOne(int length) {
    return new Chunk(new byte[length], new int[1]);
  }

  boolean fits(int length) {
    return count < ends.length && length <= bytes.length - size;
  }

  void add(byte[] source, int offset, int length) {
    System.arraycopy(source, offset, bytes, size, length);
    size += length;
    ends[count++] = size;
  }

  boolean isPooled() {
    return bytes.length == BYTES && ends.length == MESSAGES;
  }

  /** Whether it pins far more memory than its messages count for in the budget. */
  boolean isSparse() {
    return isPooled() && size + count * Admission.cost(0) < BYTES * 3 / 4;
  }

  /** Returns a copy with no room to spare. */
  Chunk trimmed() {
    Chunk copy = new Chunk(Arrays.copyOf(bytes, size), Arrays.copyOf(ends, count));
    copy.count = count;
    copy.size = size;
    return copy;
  }
}
