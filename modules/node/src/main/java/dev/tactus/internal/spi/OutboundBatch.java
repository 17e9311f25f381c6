package dev.tactus.internal.spi;

import dev.tactus.SendException;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import org.jspecify.annotations.Nullable;

/** A batch that knows where it goes, and whom to tell how it ended. */
public abstract class OutboundBatch extends MessageBatch {
  private boolean untilStored;
  private byte @Nullable [] idempotencyKey;

  protected OutboundBatch(byte[] bytes, int @Nullable [] ends, int count, long submittedNs) {
    super(bytes, ends, count, submittedNs);
  }

  /** Has a store settle the messages as soon as they are on disk. */
  public final void settleOnceStored() {
    untilStored = true;
  }

  public final boolean isUntilStored() {
    return untilStored;
  }

  /** Has a store keep this key with the batch's one message. */
  public final void setIdempotencyKey(byte @Nullable [] key) {
    idempotencyKey = key;
  }

  public final byte @Nullable [] idempotencyKey() {
    return idempotencyKey;
  }

  @Override
  public final void onOutcome(int from, int to, @Nullable Failure failure) {
    if (failure == null) {
      settle(from, to, null);
    } else {
      SendException.Reason reason = SendException.Reason.valueOf(failure.cause().name());
      settle(from, to, new SendException(reason, failure.mayHaveBeenDelivered(), failure.detail()));
    }
  }

  public abstract String peer();

  public abstract String channel();

  /**
   * Gives the messages from {@code from} up to {@code to} their outcome: success, unless there is a
   * failure. This neither blocks nor runs the application's code.
   */
  public abstract void settle(int from, int to, @Nullable SendException failure);
}
