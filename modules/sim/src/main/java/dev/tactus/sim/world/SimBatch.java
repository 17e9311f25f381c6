package dev.tactus.sim.world;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.Metadata;
import dev.tactus.sim.check.DeliveryId;
import dev.tactus.sim.check.NumberedPayloads;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A batch that refers to its {@link TrackedMessage}s. */
final class SimBatch extends MessageBatch {
  /** What the sender of stored messages asks of their receiver. */
  static final RetryPolicy STORED = new RetryPolicy(5, Time.SECOND);

  private final List<TrackedMessage> messages;
  private final SimApplication application;
  private int open;

  private SimBatch(
      byte[] bytes,
      int[] ends,
      List<TrackedMessage> messages,
      SimApplication application,
      long submittedNs) {
    super(bytes, ends, ends.length, submittedNs);
    this.application = application;
    this.messages = messages;
    this.open = ends.length;
  }

  /** Returns the metadata of the message with this number, if it has any. Some is dispensable. */
  static Metadata metadataOf(int number) {
    return new Metadata(Map.of("number", Integer.toString(number)), 0, number % 4 == 3);
  }

  /** Packs consecutive messages of one flow, which have the first one's deadline and worth. */
  static SimBatch of(List<TrackedMessage> messages, SimProcess process, boolean again) {
    int[] ends = new int[messages.size()];
    int length = 0;
    for (int i = 0; i < ends.length; i++) {
      length += messages.get(i).size();
      ends[i] = length;
    }
    byte[] bytes = new byte[length];
    for (int i = 0; i < ends.length; i++) {
      TrackedMessage message = messages.get(i);
      int metadataBytes = message.sent.metadataBytes();
      int start = ends[i] - message.size();
      if (metadataBytes > 0) {
        ByteBuffer.wrap(bytes).put(start, metadataOf(message.number()).encode());
      }
      NumberedPayloads.write(
          message.number(), bytes, start + metadataBytes, message.size() - metadataBytes);
    }
    SimBatch batch = new SimBatch(bytes, ends, messages, process.application, process.clockNs());
    TrackedMessage first = messages.get(0);
    batch.setWorth(first.worth);
    batch.setHasMetadata(first.sent.metadataBytes() > 0);
    batch.setReplacementKey(first.sent.replacementKey());
    if (first.sent.deadlineNs() != Time.NEVER) {
      long leftNs = Math.max(0, first.sent.deadlineNs() - process.world.nowNs());
      batch.expireAt(process.clockNs() + leftNs);
    }
    DeliveryId id = first.storedAs;
    if (id != null) {
      batch.identify(new Identity(id.epoch(), id.sequence(), again));
      batch.retryBy(STORED);
    }
    return batch;
  }

  @Override
  public void onOutcome(int from, int to, @Nullable Failure failure) {
    if (failure == null) {
      application.confirmed(this, from, to);
    } else {
      application.failed(this, from, to, failure);
    }
  }

  /**
   * Returns a message that now has its outcome. After the last, the bytes are overwritten, as a
   * reused buffer's would be.
   */
  TrackedMessage end(int index) {
    if (--open == 0) {
      Arrays.fill(bytes(), (byte) 0xee);
    }
    return messages.get(index);
  }
}
