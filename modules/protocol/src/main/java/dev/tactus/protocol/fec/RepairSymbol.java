package dev.tactus.protocol.fec;

import java.util.Arrays;
import java.util.List;

/**
 * A linear combination of the source symbols in a window. The coefficients are a row of a Cauchy
 * matrix, which the key picks. So any k repairs of one window, with different keys, stand in for
 * any k of its sources.
 */
public final class RepairSymbol {
  /** A window's ids are less than this far apart. */
  public static final int SPAN = 128;

  /** Keys that differ by a multiple of this are the same. */
  public static final int KEYS = 256 - SPAN;

  final long[] ids;
  final long[] vector;
  private final int key;
  private final int length;

  private RepairSymbol(int key, long[] ids, long[] vector, int length) {
    boolean rising = ids.length > 0 && ids[0] >= 0 && ids[ids.length - 1] - ids[0] < SPAN;
    for (int i = 1; i < ids.length; i++) {
      rising &= ids[i] > ids[i - 1];
    }
    if (!rising) {
      throw new IllegalArgumentException(
          "the window " + Arrays.toString(ids) + "; use rising ids within a span of " + SPAN);
    }
    this.key = Math.floorMod(key, KEYS);
    this.ids = ids;
    this.vector = vector;
    this.length = length;
  }

  /** Codes a window, whose ids must rise. The result is as long as its longest symbol. */
  public static RepairSymbol encode(int key, List<SourceSymbol> window) {
    long[] ids = new long[window.size()];
    long[][] vectors = new long[ids.length][];
    int[] factors = new int[ids.length];
    int length = 0;
    for (int i = 0; i < ids.length; i++) {
      SourceSymbol source = window.get(i);
      ids[i] = source.id();
      vectors[i] = source.vector;
      factors[i] = coefficient(key, source.id());
      length = Math.max(length, source.codedLength());
    }
    return new RepairSymbol(key, ids, Gf256.combine(vectors, factors, ids.length), length);
  }

  /** Takes the {@link #bytes} of a symbol that was coded with this key, from these ids. */
  public static RepairSymbol of(int key, long[] ids, byte[] bytes) {
    long[] vector = Gf256.toVector(Gf256.buffer(bytes.length).put(bytes));
    return new RepairSymbol(key, ids.clone(), vector, bytes.length);
  }

  public byte[] bytes() {
    return Arrays.copyOf(Gf256.toBytes(vector), length);
  }

  int length() {
    return length;
  }

  int coefficient(long id) {
    return coefficient(key, id);
  }

  private static int coefficient(int key, long id) {
    return Gf256.inverse((SPAN + Math.floorMod(key, KEYS)) ^ (int) (id % SPAN));
  }
}
