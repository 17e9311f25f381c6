package dev.tactus.chaos.workload;

import dev.tactus.chaos.history.MessageId;
import java.nio.charset.StandardCharsets;
import java.util.SplittableRandom;
import java.util.zip.CRC32C;

/** A payload is the message's id, a line feed, and random bytes. */
final class WorkloadPayloads {
  private static final int MAX_ID_BYTES = 512;

  private WorkloadPayloads() {}

  /** Draws the size evenly on a log scale, so that a wide range has many small and some large. */
  static byte[] make(MessageId id, LoadProfile.Sizes sizes, SplittableRandom random) {
    double spread = (sizes.max() + 1.0) / Math.max(1, sizes.min());
    int drawn = (int) (Math.max(1, sizes.min()) * Math.pow(spread, random.nextDouble()));
    byte[] head = (id + "\n").getBytes(StandardCharsets.UTF_8);
    byte[] payload = new byte[Math.max(head.length, Math.min(drawn, sizes.max()))];
    random.nextBytes(payload);
    System.arraycopy(head, 0, payload, 0, head.length);
    return payload;
  }

  static String id(byte[] payload) {
    int end = 0;
    while (end < Math.min(payload.length, MAX_ID_BYTES) && payload[end] != '\n') {
      end++;
    }
    return new String(payload, 0, end, StandardCharsets.UTF_8);
  }

  static long checksum(byte[] payload) {
    CRC32C checksum = new CRC32C();
    checksum.update(payload);
    return checksum.getValue();
  }
}
