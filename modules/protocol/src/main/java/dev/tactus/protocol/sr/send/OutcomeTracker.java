package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.sr.PeerContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives each message toward one peer exactly one outcome: confirmed or failed. */
final class OutcomeTracker {
  private final PeerContext context;
  private final Consumer<PendingBatch> whenSettled;
  private long openMessages;
  private long openBytes;

  /** {@code whenSettled} is told of each batch once all its messages have an outcome. */
  OutcomeTracker(PeerContext context, Consumer<PendingBatch> whenSettled) {
    this.whenSettled = whenSettled;
    this.context = context;
  }

  long openMessages() {
    return openMessages;
  }

  long openBytes() {
    return openBytes;
  }

  void watch(PendingBatch posting) {
    openMessages += posting.count;
    openBytes += posting.parcel().start(posting.count);
    posting.channel.weight += posting.weight(0, posting.count);
  }

  /** Fails a parcel that was never taken in. */
  void refuse(MessageBatch parcel, Failure.Cause cause, String detail) {
    boolean sentBefore = parcel.wasPossiblySeen();
    context.ledger().onFailed(parcel.count());
    context.events().failed(parcel, 0, parcel.count(), new Failure(cause, sentBefore, detail));
  }

  /** Settles those placed messages of a range of sequences that are still open. */
  void settle(OutboundChannel channel, long from, long to, @Nullable Failure failure) {
    List<PendingBatch> touched = new ArrayList<>();
    BatchQueue placed = channel.placed;
    for (int i = placed.indexAtSequence(from); i < placed.size(); i++) {
      if (placed.get(i).firstSequence >= to) {
        break;
      }
      touched.add(placed.get(i));
    }
    for (PendingBatch posting : touched) {
      int first = (int) Math.max(0, from - posting.firstSequence);
      settle(posting, first, (int) Math.min(posting.count, to - posting.firstSequence), failure);
    }
  }

  void fail(PendingBatch posting, int from, int to, Failure.Cause cause, String detail) {
    int sent = Math.max(posting.transmitted, posting.possiblySeen);
    settle(posting, from, Math.min(to, sent), new Failure(cause, true, detail));
    settle(posting, Math.max(from, sent), to, new Failure(cause, false, detail));
  }

  private void settle(PendingBatch posting, int from, int to, @Nullable Failure failure) {
    for (int first = posting.nextOpen(from); first < to; ) {
      int last = Math.min(to, posting.nextSettled(first));
      settleRun(posting, first, last, failure);
      first = posting.nextOpen(last);
    }
  }

  private void settleRun(PendingBatch posting, int from, int to, @Nullable Failure failure) {
    MessageBatch parcel = posting.parcel();
    OutboundChannel channel = posting.channel;
    openMessages -= to - from;
    openBytes -= parcel.start(to) - parcel.start(from);
    channel.weight -= posting.weight(from, to);
    posting.settle(from, to);
    if (posting.isSettled()) {
      whenSettled.accept(posting);
      boolean waiting =
          !channel.waiting.isEmpty() && channel.waiting.get(0).ticket <= posting.ticket;
      (waiting ? channel.waiting : channel.placed).onSettled();
    }
    if (failure == null) {
      context.ledger().onConfirmed(to - from);
      context.events().confirmed(parcel, from, to);
    } else {
      context.ledger().onFailed(to - from);
      context.events().failed(parcel, from, to, failure);
    }
  }
}
