package dev.tactus.protocol.wire;

import java.util.BitSet;

/**
 * Packet numbers shortly before a base number, as a length and a bitmap. Bit i, from the lowest of
 * the first byte, stands for the number base − 1 − i.
 */
final class PacketSet {
  /** How far before the base a number may be. */
  static final int SPAN = 128;

  static final int MAX_BYTES = 1 + SPAN / Byte.SIZE;

  private PacketSet() {}

  static int size(long base, long oldest) {
    return 1 + (int) (base - oldest + Byte.SIZE - 1) / Byte.SIZE;
  }

  static void write(WireWriter out, long base, long[] numbers) {
    BitSet bits = new BitSet(SPAN);
    for (long number : numbers) {
      bits.set((int) (base - 1 - number));
    }
    byte[] bitmap = bits.toByteArray();
    out.u8(bitmap.length).bytes(bitmap);
  }

  /** Returns at least one number, in rising order. */
  static long[] read(WireReader in, long base) throws MalformedException {
    BitSet bits = BitSet.valueOf(in.bytes(in.varintUpTo(SPAN / Byte.SIZE)));
    if (bits.isEmpty() || bits.length() > base) {
      throw new MalformedException("a set of packets that is empty, or reaches below 0");
    }
    long[] numbers = new long[bits.cardinality()];
    for (int i = 0, bit = bits.length(); i < numbers.length; i++) {
      bit = bits.previousSetBit(bit - 1);
      numbers[i] = base - 1 - bit;
    }
    return numbers;
  }
}
