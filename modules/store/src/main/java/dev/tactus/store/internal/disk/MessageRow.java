package dev.tactus.store.internal.disk;

import dev.tactus.protocol.api.Limits;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A stored message. Its times are on the store's clock.
 *
 * @param position its place in its queue
 * @param marked whether an application may have seen it before it was stored
 * @param replacementKey a later message of the queue with this key replaces it
 */
public record MessageRow(
    long position,
    long epoch,
    long sequence,
    long storedNs,
    long deadlineNs,
    double worth,
    boolean marked,
    @Nullable String replacementKey,
    MessageBytes bytes) {

  private static final int HEAD_BYTES = 5 * Long.BYTES + 1;

  /** Returns what a message of this size counts for. */
  public static long cost(int payloadBytes) {
    return Limits.weight(payloadBytes, 1);
  }

  public long cost() {
    return cost(bytes.all().length);
  }

  /** Returns the message that lies so many places behind this one in its batch. */
  public MessageRow following(int offset, MessageBytes its) {
    return new MessageRow(
        position + offset,
        epoch,
        sequence + offset,
        storedNs,
        deadlineNs,
        worth,
        marked,
        replacementKey,
        its);
  }

  int checksum(byte[] salt) {
    ByteBuffer head = ByteBuffer.allocate(HEAD_BYTES);
    head.putLong(position).putLong(epoch).putLong(sequence).putLong(deadlineNs);
    // Adding zero turns -0.0 into 0.0, as SQLite does.
    head.putDouble(worth + 0.0).put((byte) (marked ? 1 : 0));
    // What format 1 lacks adds nothing while it is absent, so the older checksums hold.
    byte[] key = Objects.requireNonNullElse(replacementKey, "").getBytes(StandardCharsets.UTF_8);
    return RowChecksum.of(salt, head.array(), bytes.all(), bytes.boundary(), key);
  }
}
