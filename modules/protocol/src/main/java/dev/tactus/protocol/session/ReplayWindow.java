package dev.tactus.protocol.session;

/** Accepts each packet number once, and none that lies far behind the largest (RFC 6479). */
final class ReplayWindow {
  private static final int WORDS = 128;

  /** How far behind a packet may be and still be accepted. */
  static final int SPAN = (WORDS - 1) * Long.SIZE;

  private final long[] seen = new long[WORDS];
  private long largest;

  boolean accept(long number) {
    if (largest - number > SPAN) {
      return false;
    }
    long word = number / Long.SIZE;
    for (long w = Math.max(largest / Long.SIZE + 1, word - WORDS + 1); w <= word; w++) {
      seen[(int) (w % WORDS)] = 0;
    }
    largest = Math.max(largest, number);
    int index = (int) (word % WORDS);
    long bit = 1L << (number % Long.SIZE);
    boolean fresh = (seen[index] & bit) == 0;
    seen[index] |= bit;
    return fresh;
  }
}
