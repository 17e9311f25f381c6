package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.store.internal.disk.MessageRow;
import org.jspecify.annotations.Nullable;

/**
 * A stored batch while the endpoint has it. Once the endpoint refuses a queue's batch for a
 * transient cause, it gets none of the later ones, which would overtake it.
 *
 * <p>Threads: the writer makes it, the I/O thread runs and settles it, and its outcome returns to
 * the writer as a command. It shares the queue's volatile {@code refusal} with the writer.
 */
final class OutboxSend extends OutboundBatch implements Runnable {
  private final OutboxQueue queue;
  private final StoredBatch batch;

  /** Null if no future waits for the peer. */
  private final @Nullable Submission submission;

  OutboxSend(OutboxQueue queue, StoredBatch batch, @Nullable Submission submission) {
    super(
        batch.payloads().bytes(),
        batch.payloads().ends(),
        batch.payloads().count(),
        queue.ctx.clock.toNode(batch.first().storedNs()));
    this.queue = queue;
    this.batch = batch;
    this.submission = submission;
    MessageRow first = batch.first();
    long epoch = queue.ctx.database.epochs.toward(peer(), first.epoch());
    identify(new Identity(epoch, first.sequence(), batch.marked()));
    expireAt(queue.ctx.clock.toNode(first.deadlineNs()));
    setWorth(first.worth());
    setHasMetadata(batch.hasMetadata());
    setReplacementKey(first.replacementKey());
    retryBy(queue.ctx.settings.retryPolicy());
  }

  /** Whether a failure says nothing against the message, which is then sent again later. */
  static boolean isTransient(SendException failure) {
    return switch (failure.reason()) {
      case UNKNOWN_PEER, TOO_MANY_CHANNELS, CLOSED -> true;
      default -> false;
    };
  }

  @Override
  public void run() {
    if (queue.refusal == null) {
      queue.ctx.node().endpoint().submit(this);
    } else {
      settle(0, count(), queue.refusal);
    }
  }

  @Override
  public String peer() {
    return queue.key.peer();
  }

  @Override
  public String channel() {
    return queue.key.channel();
  }

  @Override
  public void settle(int from, int to, @Nullable SendException failure) {
    if (failure != null && isTransient(failure)) {
      queue.refusal = failure;
    }
    Runnable outcome = () -> queue.onOutcome(batch, from, to, failure);
    queue.ctx.commands.postBatched(outcome, queue.ctx.node().ioThread());
    if (failure == null && submission != null) {
      // No restart can undo a success, so it does not wait for the disk.
      new AwaitedSends.Part(submission, batch.position(from), batch.position(to)).settle(null);
    }
  }
}
