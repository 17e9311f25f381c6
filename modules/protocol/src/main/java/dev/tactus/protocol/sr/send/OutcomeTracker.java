package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.sr.PeerContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives each message toward one peer exactly one outcome: confirmed or failed. */
final class OutcomeTracker {
  private final PeerContext context;
  private final Consumer<PendingBatch> whenSettled;
  private long unsettledMessages;
  private long unsettledBytes;
  private boolean sawDeadline;

  /** {@code whenSettled} is told of each batch once all its messages have an outcome. */
  OutcomeTracker(PeerContext context, Consumer<PendingBatch> whenSettled) {
    this.whenSettled = whenSettled;
    this.context = context;
  }

  long unsettledMessages() {
    return unsettledMessages;
  }

  long unsettledBytes() {
    return unsettledBytes;
  }

  void add(PendingBatch batch) {
    unsettledMessages += batch.count;
    unsettledBytes += batch.messages().start(batch.count);
    batch.channel.weight += batch.weight(0, batch.count);
    batch.channel.messages += batch.count;
    sawDeadline |= batch.deadlineNs != Time.NEVER;
  }

  /** Whether any message so far has had a deadline. */
  boolean sawDeadline() {
    return sawDeadline;
  }

  /** Gives a batch that has no place in a stream a shorter form of the same messages. */
  void shrink(PendingBatch batch, MessageBatch shorter) {
    for (int i = batch.nextUnsettled(0); i < batch.count; i = batch.nextUnsettled(i + 1)) {
      long saved = batch.weight(i, i + 1) - shorter.weight(i, i + 1);
      unsettledBytes -= saved;
      batch.channel.weight -= saved;
    }
    batch.setMessages(shorter);
  }

  /** Fails a batch that was never queued. */
  void refuse(MessageBatch messages, Failure.Cause cause, String detail) {
    boolean sentBefore = messages.wasPossiblySeen();
    context.ledger().onFailed(messages.count());
    messages.onOutcome(0, messages.count(), new Failure(cause, sentBefore, detail));
  }

  /** Settles the placed messages in a range of sequences that have no outcome yet. */
  void settle(OutboundChannel channel, long from, long to, @Nullable Failure failure) {
    List<PendingBatch> touched = new ArrayList<>();
    BatchQueue placed = channel.placed;
    for (int i = placed.indexAtSequence(from); i < placed.size(); i++) {
      if (placed.get(i).firstSequence >= to) {
        break;
      }
      touched.add(placed.get(i));
    }
    for (PendingBatch batch : touched) {
      int first = (int) Math.max(0, from - batch.firstSequence);
      settle(batch, first, (int) Math.min(batch.count, to - batch.firstSequence), failure);
    }
  }

  void fail(PendingBatch batch, int from, int to, Failure.Cause cause, String detail) {
    int sent = Math.max(batch.transmitted, batch.possiblySeen);
    settle(batch, from, Math.min(to, sent), new Failure(cause, true, detail));
    settle(batch, Math.max(from, sent), to, new Failure(cause, false, detail));
  }

  private void settle(PendingBatch batch, int from, int to, @Nullable Failure failure) {
    for (int first = batch.nextUnsettled(from); first < to; ) {
      int last = Math.min(to, batch.nextSettled(first));
      settleRun(batch, first, last, failure);
      first = batch.nextUnsettled(last);
    }
  }

  private void settleRun(PendingBatch batch, int from, int to, @Nullable Failure failure) {
    MessageBatch messages = batch.messages();
    OutboundChannel channel = batch.channel;
    unsettledMessages -= to - from;
    unsettledBytes -= messages.start(to) - messages.start(from);
    channel.weight -= batch.weight(from, to);
    channel.messages -= to - from;
    batch.settle(from, to);
    if (batch.isSettled()) {
      whenSettled.accept(batch);
      boolean waiting = !channel.waiting.isEmpty() && channel.waiting.get(0).order <= batch.order;
      (waiting ? channel.waiting : channel.placed).onSettled();
    }
    if (failure == null) {
      context.ledger().onConfirmed(to - from);

    } else {
      context.ledger().onFailed(to - from);
    }
    messages.onOutcome(from, to, failure);
  }
}
