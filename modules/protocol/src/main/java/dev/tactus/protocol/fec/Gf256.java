package dev.tactus.protocol.fec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The field of 256 elements, modulo x⁸ + x⁴ + x³ + x² + 1. A vector holds eight elements in each
 * {@code long}, the first in the lowest byte, and counts as zero beyond its end.
 */
final class Gf256 {
  private static final int POLYNOMIAL = 0x11d;
  private static final int ORDER = 255;
  private static final long TOP_BITS = 0x8080_8080_8080_8080L;
  private static final int[] POWERS = new int[ORDER];
  private static final int[] LOGARITHMS = new int[ORDER + 1];

  static {
    for (int exponent = 0, power = 1; exponent < ORDER; exponent++) {
      POWERS[exponent] = power;
      LOGARITHMS[power] = exponent;
      power = power << 1 ^ (power >= 0x80 ? POLYNOMIAL : 0);
    }
  }

  private Gf256() {}

  static int inverse(int nonZero) {
    return POWERS[(ORDER - LOGARITHMS[nonZero]) % ORDER];
  }

  /**
   * Returns the sum of the first so many vectors, each times its factor. It goes by Horner's rule
   * over the factors' bits. So nearly all the work is XOR of whole arrays, which the JIT compiler
   * vectorizes, as it cannot look-ups in a table.
   */
  static long[] combine(long[][] vectors, int[] factors, int count) {
    int words = 0;
    for (int i = 0; i < count; i++) {
      words = Math.max(words, vectors[i].length);
    }
    long[] sum = new long[words];
    for (int bit = 0x80; bit > 0; bit >>= 1) {
      timesX(sum);
      for (int i = 0; i < count; i++) {
        if ((factors[i] & bit) != 0) {
          add(sum, vectors[i]);
        }
      }
    }
    return sum;
  }

  static int get(long[] vector, int index) {
    return (int) (vector[index / Long.BYTES] >>> (Byte.SIZE * (index % Long.BYTES))) & 0xff;
  }

  static void addAt(long[] vector, int index, int element) {
    vector[index / Long.BYTES] ^= (long) element << (Byte.SIZE * (index % Long.BYTES));
  }

  /** Returns room for a vector of so many elements, to fill and to pass to {@link #toVector}. */
  static ByteBuffer buffer(int elements) {
    int words = (elements + Long.BYTES - 1) / Long.BYTES;
    return ByteBuffer.allocate(words * Long.BYTES);
  }

  static long[] toVector(ByteBuffer buffer) {
    long[] vector = new long[buffer.capacity() / Long.BYTES];
    buffer.clear().order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().get(vector);
    return vector;
  }

  static byte[] toBytes(long[] vector) {
    byte[] bytes = new byte[vector.length * Long.BYTES];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().put(vector);
    return bytes;
  }

  private static void add(long[] sum, long[] vector) {
    for (int i = 0; i < vector.length; i++) {
      sum[i] ^= vector[i];
    }
  }

  private static void timesX(long[] vector) {
    for (int i = 0; i < vector.length; i++) {
      long tops = vector[i] & TOP_BITS;
      // Each element that overflows takes the rest of the polynomial: x⁴ + x³ + x² + 1.
      vector[i] = (vector[i] ^ tops) << 1 ^ tops >>> 3 ^ tops >>> 4 ^ tops >>> 5 ^ tops >>> 7;
    }
  }
}
