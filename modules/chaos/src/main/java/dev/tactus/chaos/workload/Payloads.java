package dev.tactus.chaos.workload;

import dev.tactus.chaos.history.MessageId;
import java.nio.charset.StandardCharsets;
import java.util.SplittableRandom;
import java.util.zip.CRC32C;

/** A payload is the message's id, a line feed, and random bytes. */
final class Payloads {
  private static final int LONGEST_ID_BYTES = 512;

  private Payloads() {}

  /** Draws the size evenly on a log scale, so that a wide range has many small and some large. */
  static byte[] make(MessageId id, Load.Sizes sizes, SplittableRandom random) {
    double spread = (sizes.most() + 1.0) / Math.max(1, sizes.least());
    int drawn = (int) (Math.max(1, sizes.least()) * Math.pow(spread, random.nextDouble()));
    byte[] head = (id + "\n").getBytes(StandardCharsets.UTF_8);
    byte[] payload = new byte[Math.max(head.length, Math.min(drawn, sizes.most()))];
    random.nextBytes(payload);
    System.arraycopy(head, 0, payload, 0, head.length);
    return payload;
  }

  static String id(byte[] payload) {
    int end = 0;
    while (end < Math.min(payload.length, LONGEST_ID_BYTES) && payload[end] != '\n') {
      end++;
    }
    return new String(payload, 0, end, StandardCharsets.UTF_8);
  }

  static long sum(byte[] payload) {
    CRC32C sum = new CRC32C();
    sum.update(payload);
    return sum.getValue();
  }
}
