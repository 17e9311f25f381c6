package dev.tactus.sim.check;

/**
 * Payloads that tell which message they are: its number, then a pattern that depends on the number
 * and on the position, so that a misplaced fragment shows.
 */
public final class NumberedPayloads {
  /** A shorter payload cannot carry its number. */
  public static final int NUMBER_BYTES = 4;

  private static final int STEP = 37;
  private static final int MATCH_BYTES = 8;

  /** A prime length, so that no fragment size lines up with it. */
  private static final int BLOCK_BYTES = 251;

  private NumberedPayloads() {}

  /** Writes a message's payload at {@code offset}. */
  public static void write(int number, byte[] into, int offset, int size) {
    int head = Math.min(size, NUMBER_BYTES);
    for (int i = 0; i < head; i++) {
      into[offset + i] = (byte) (number >>> (8 * i));
    }
    for (int start = head; start < size; start += BLOCK_BYTES) {
      int base = base(number, start);
      int length = Math.min(BLOCK_BYTES, size - start);
      for (int i = 0; i < length; i++) {
        into[offset + start + i] = (byte) (base + STEP * i);
      }
    }
  }

  public static byte[] of(int number, int size) {
    byte[] payload = new byte[size];
    write(number, payload, 0, size);
    return payload;
  }

  /** Returns the number in a payload of at least {@link #NUMBER_BYTES}. */
  public static int numberOf(byte[] payload) {
    int number = 0;
    for (int i = 0; i < NUMBER_BYTES; i++) {
      number |= (payload[i] & 0xff) << (8 * i);
    }
    return number;
  }

  /** Whether a datagram shows, in plain text, eight or more bytes of some payload's pattern. */
  public static boolean appearIn(byte[] datagram) {
    int run = 1;
    for (int i = 1; i < datagram.length && run < MATCH_BYTES; i++) {
      run = (byte) (datagram[i] - datagram[i - 1]) == STEP ? run + 1 : 1;
    }
    return run == MATCH_BYTES;
  }

  private static int base(int number, int start) {
    return ((number * 31 + start) * 0x9e3779b9) >>> 24;
  }
}
