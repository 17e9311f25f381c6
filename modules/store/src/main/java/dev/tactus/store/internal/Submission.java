package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.SendException.Reason;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.protocol.api.ExpiryQueue;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.store.Direction;
import dev.tactus.store.internal.disk.MessageBytes;
import dev.tactus.store.internal.disk.MessageRow;
import dev.tactus.store.internal.disk.QueueKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A batch that the application has sent, until each of its messages has an outcome.
 *
 * <p>Threads: the I/O thread makes and settles it. The writer and the watchdog may both come to an
 * outcome, and the first one counts. A settled batch's arrays are reused, so the writer reads them
 * only in {@link #toRows}. This object's monitor guards the batch and its outcomes.
 */
final class Submission {
  final QueueKey key;
  final int count;
  final long cost;
  final boolean untilStored;
  final byte @Nullable [] idempotencyKey;

  /** Where its first message is stored. The writer sets it before it passes the submission on. */
  long position;

  private final long deadlineNs;

  /** Rises in the order of sending. */
  private final long number;

  private final Consumer<Submission> onSettled;
  private @Nullable OutboundBatch batch;
  private @Nullable RangeSet settled;

  /** What each message counts for, once they are copied for a commit. */
  private long[] costs = {};

  Submission(OutboundBatch batch, long number, Consumer<Submission> onSettled) {
    this.batch = batch;
    this.number = number;
    this.onSettled = onSettled;
    key = new QueueKey(Direction.OUTBOX, batch.peer(), batch.channel());
    count = batch.count();
    cost = batch.weight(0, count);
    deadlineNs = batch.deadlineNs();
    untilStored = batch.isUntilStored();
    idempotencyKey = batch.idempotencyKey();
  }

  static ExpiryQueue<Submission> newExpiryQueue() {
    return new ExpiryQueue<>(each -> each.deadlineNs, each -> each.number);
  }

  /** Copies the messages to the end of a queue, or returns none if the send has ended. */
  synchronized List<MessageRow> toRows(OutboxQueue queue) {
    if (batch == null) {
      return List.of();
    }
    position = queue.nextPosition;
    long epoch = queue.ctx.database.epochs.current();
    long storedNs = queue.ctx.clock.fromNode(batch.submittedNs());
    long expiresNs = queue.ctx.clock.fromNode(deadlineNs);
    List<MessageRow> rows = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      byte[] all = Arrays.copyOfRange(batch.bytes(), batch.start(i), batch.start(i + 1));
      long at = queue.nextPosition++;
      long sequence = queue.nextSequence++;
      rows.add(
          new MessageRow(
              at,
              epoch,
              sequence,
              storedNs,
              expiresNs,
              batch.worth(),
              false,
              batch.replacementKey(),
              MessageBytes.of(all, batch.hasMetadata())));
    }
    costs = rows.stream().mapToLong(MessageRow::cost).toArray();
    return rows;
  }

  synchronized long costAt(long storedAt) {
    return costs[(int) (storedAt - position)];
  }

  synchronized boolean isSettled() {
    return batch == null;
  }

  /** Fails the open messages without the writer. Those that it has copied may yet be sent. */
  synchronized void abandon(Reason reason, String detail) {
    settle(0, count, new SendException(reason, costs.length > 0, detail));
  }

  /** Gives those of these messages their outcome that have none yet. */
  synchronized void settle(int from, int to, @Nullable SendException failure) {
    OutboundBatch open = batch;
    if (open == null) {
      return;
    }
    if (settled == null && to - from == count) {
      open.settle(from, to, failure);
    } else {
      settled = settled == null ? new RangeSet() : settled;
      settled.forEachAbsent(from, to, (first, end) -> open.settle((int) first, (int) end, failure));
      settled.add(from, to);
    }
    if (settled == null || settled.covers(0, count)) {
      batch = null;
      onSettled.accept(this);
    }
  }
}
