package dev.tactus.protocol.session;

import java.util.Arrays;

/** Accepts each packet number once, and none that lies far behind the largest (RFC 6479). */
final class ReplayWindow {
  private static final int WORDS = 128;

  /** How far behind a packet may be and still be accepted. */
  static final int SPAN = (WORDS - 1) * Long.SIZE;

  /** So many of the newest packets are remembered by content, too. */
  private static final int FINGERPRINTS = 64;

  // Both rings grow until their first wrap, so that a quiet peer takes little memory.
  private long[] seen = new long[1];
  private int[] fingerprints = new int[1];

  private long largest;

  boolean accept(long number) {
    if (largest - number > SPAN) {
      return false;
    }
    long word = number / Long.SIZE;
    if (word >= seen.length && seen.length < WORDS) {
      seen = Arrays.copyOf(seen, (int) Math.min(WORDS, 2 * word));
    }
    if (number >= fingerprints.length && fingerprints.length < FINGERPRINTS) {
      fingerprints = Arrays.copyOf(fingerprints, (int) Math.min(FINGERPRINTS, 2 * number));
    }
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

  /** Remembers the content of a packet that was just accepted. */
  void remember(long number, int fingerprint) {
    if (largest - number < FINGERPRINTS) {
      fingerprints[(int) (number % FINGERPRINTS)] = fingerprint;
    }
  }

  /** Whether a packet that was not accepted is known to differ from the first of its number. */
  boolean differs(long number, int fingerprint) {
    return largest - number < FINGERPRINTS
        && fingerprints[(int) (number % FINGERPRINTS)] != fingerprint;
  }
}
