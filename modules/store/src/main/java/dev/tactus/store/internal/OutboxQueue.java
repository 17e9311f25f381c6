package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.SendException.Reason;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.internal.disk.DeadLetterTable;
import dev.tactus.store.internal.disk.MessageRow;
import dev.tactus.store.internal.disk.QueueRow;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A channel of the outbox: it stores submitted batches, sends them, and reports their outcomes. It
 * is the writer's, but for {@link #refusal}, which the I/O thread shares.
 */
final class OutboxQueue extends DurableQueue {
  private record FailureReport(AwaitedSends.Part part, SendException failure) {}

  long nextSequence;

  private final Deque<Submission> incoming = new ArrayDeque<>();
  private final AwaitedSends awaited = new AwaitedSends();

  /** Failures are reported once their messages are off the disk, or a restart could send them. */
  private final List<FailureReport> reports = new ArrayList<>();

  private boolean flushDue;

  /** Why the endpoint hands batches back. The I/O thread sets it, until the last one is back. */
  volatile @Nullable SendException refusal;

  /** The positions that the refusal concerns. */
  private long refusedFrom = Long.MAX_VALUE;

  private long seenEnd;

  /** After a refusal it backs off, and then sends one message until that has an outcome. */
  private boolean probing;

  OutboxQueue(WriterContext ctx, QueueRow row, ReadAheadBudget readAhead, long firstSequence) {
    super(ctx, row, readAhead);
    nextSequence = firstSequence;
  }

  void submit(Submission submission) {
    incoming.add(submission);
    retryAtNs = retryAtNs == Time.NEVER ? Time.NEVER : 0;
    ctx.commitWithin(0);
  }

  /** A thread is blocked on a send that the endpoint may not have seen yet. */
  void flush() {
    flushDue = !awaited.isEmpty() || incoming.stream().anyMatch(each -> !each.untilStored);
  }

  /** The endpoint fails only the messages that it has, which may be none. */
  void onPeerForgotten() {
    if (!isHolding() && !awaited.isEmpty()) {
      backOff(unknownPeer(key.peer()));
    }
  }

  static SendException unknownPeer(String peer) {
    return new SendException(Reason.UNKNOWN_PEER, false, "no peer is named " + peer);
  }

  static SendException closedWhileStored() {
    String detail =
        "the node closed before it was confirmed; it is stored, and is sent after a restart";
    return new SendException(Reason.CLOSED, true, detail);
  }

  boolean hasOpenSends() {
    return !awaited.isEmpty() || !incoming.isEmpty();
  }

  @Override
  List<MessageRow> admit(GroupCommit commit) throws SQLException {
    List<MessageRow> rows = new ArrayList<>();
    for (Submission submission : incoming) {
      GroupCommit.Admission admission = commit.reserve(key, submission.cost);
      if (admission == GroupCommit.Admission.NEXT_COMMIT) {
        break;
      }
      if (admission == GroupCommit.Admission.GRANTED) {
        List<MessageRow> added = submission.toRows(this);
        rows.addAll(added);
        if (!added.isEmpty()) {
          ctx.keys.onAdded(commit, row(), submission);
        }
        commit.onSuccess(() -> onStored(incoming.remove(), added));
      } else {
        commit.onSuccess(() -> settle(incoming.remove(), noRoom(admission)));
      }
    }
    return rows;
  }

  @Override
  void onAllDeleted() {
    reports.forEach(report -> ctx.onIoThread(() -> report.part.settle(report.failure)));
    reports.clear();
  }

  @Override
  void onCommitFailed(SendException cause) {
    incoming.forEach(submission -> settle(submission, cause));
    incoming.clear();
    // The failed messages are still on disk, so a restart may send them.
    reports.replaceAll(report -> new FailureReport(report.part, copy(report.failure, true)));
    onAllDeleted();
  }

  /** Ends every send that is still open. */
  void onClosed() {
    SendException stored = closedWhileStored();
    onCommitFailed(new SendException(Reason.CLOSED, false, "the node closed before it was stored"));
    awaited.remove(0, nextPosition).forEach(part -> ctx.onIoThread(() -> part.settle(stored)));
  }

  @Override
  int readLimit() {
    if (refusal != null || retryAtNs != Time.NEVER || (ctx.draining && awaited.isEmpty())) {
      return 0;
    }
    return probing ? (isHolding() ? 0 : 1) : Integer.MAX_VALUE;
  }

  /** Messages leave in the batches in which they were submitted. */
  @Override
  boolean isSameBatch(MessageRow one, MessageRow next) {
    return super.isSameBatch(one, next)
        && next.storedNs() == one.storedNs()
        && Double.compare(next.worth(), one.worth()) == 0
        && Objects.equals(next.replacementKey(), one.replacementKey())
        && Objects.equals(awaited.find(next.position()), awaited.find(one.position()));
  }

  @Override
  void handOn(List<StoredBatch> batches) {
    for (StoredBatch batch : batches) {
      ctx.onIoThread(new OutboxSend(this, batch, awaited.onSent(batch)));
    }
    if (flushDue || hasUnread()) {
      flushDue = false;
      ctx.onIoThread(() -> ctx.node().endpoint().flush(key.peer()));
    }
  }

  void onOutcome(StoredBatch batch, int from, int to, @Nullable SendException failure) {
    release(batch, from, to);
    if (failure == null) {
      probing = false;
      awaited.remove(batch.position(from), batch.position(to));
      ctx.keys.onOutcome(row(), batch.position(from), batch.position(to), null);
      delete(batch, from, to);
    } else if (OutboxSend.isTransient(failure)) {
      refusedFrom = Math.min(refusedFrom, batch.position(from));
      seenEnd = Math.max(seenEnd, failure.mayHaveBeenDelivered() ? batch.position(to) : 0);
    } else {
      probing = false;
      if (!failRange(batch.position(from), batch.position(to), failure)) {
        failUnawaited(batch, from, to, failure);
      }
    }
    SendException cause = refusal;
    if (cause != null && !isHolding()) {
      backOff(cause);
    }
  }

  /** A message whose send is still open fails that send, and leaves no dead letter. */
  @Override
  void fail(MessageRow message, DeadLetterTable.Cause cause) {
    if (!failRange(message.position(), message.position() + 1, cause.toSendFailure())) {
      super.fail(message, cause);
    }
  }

  @Override
  void dropReplaced(long position, long cost, boolean marked) {
    var failure = new SendException(Reason.REPLACED, marked, Failure.REPLACED_DETAIL);
    if (!failRange(position, position + 1, failure)) {
      super.dropReplaced(position, cost, marked);
    }
  }

  /** The newer message may wait behind a backlog, so the endpoint is told without it. */
  @Override
  void withdraw(String replacementKey) {
    ctx.onIoThread(() -> ctx.node().endpoint().withdraw(key.peer(), key.channel(), replacementKey));
  }

  @Override
  boolean hasPendingWork() {
    return !incoming.isEmpty() || !reports.isEmpty();
  }

  @Override
  long dueNs() {
    return Math.min(retryAtNs, awaited.nextDeadlineNs());
  }

  @Override
  void onTime(long nowNs) {
    if (retryAtNs <= nowNs) {
      retryAtNs = Time.NEVER;
    }
    for (var late = awaited.pollExpired(nowNs); late != null; late = awaited.pollExpired(nowNs)) {
      String detail = "the deadline passed behind the backlog of " + key.describe();
      var failure = new SendException(Reason.EXPIRED, false, detail);
      failAwaited(Math.max(cursor, late.position), late.position + late.count, failure);
    }
  }

  private void failUnawaited(StoredBatch batch, int from, int to, SendException failure) {
    if (failure.reason() == Reason.REPLACED) {
      delete(batch, from, to);
      return;
    }
    for (int i = from; i < to; i++) {
      super.fail(batch.row(i), DeadLetterTable.Cause.of(failure));
    }
  }

  /** Open sends get the failure that they would get without a store. The other messages stay. */
  private void backOff(SendException cause) {
    rewind(refusedFrom, seenEnd);
    if (cause.reason() != Reason.CLOSED) {
      failAwaited(0, seenEnd, copy(cause, true));
      failAwaited(seenEnd, nextPosition, copy(cause, false));
    }
    refusal = null;
    refusedFrom = Long.MAX_VALUE;
    probing = true;
    retryAtNs = NanoClock.nowNs() + WriterContext.BACKOFF_NS;
  }

  /** Fails all messages between two positions. Returns false if the caller must delete them. */
  private boolean failRange(long from, long to, SendException failure) {
    ctx.keys.onOutcome(row(), from, to, failure);
    return failAwaited(from, to, failure);
  }

  /** Fails and deletes the awaited messages between two positions. Returns whether any were. */
  private boolean failAwaited(long from, long to, SendException failure) {
    List<AwaitedSends.Part> parts = awaited.remove(from, to);
    for (AwaitedSends.Part part : parts) {
      for (long position = part.from(); position < part.to(); position++) {
        delete(position, part.submission().costAt(position));
      }
      ctx.keys.onOutcome(row(), part.from(), part.to(), failure);
      reports.add(new FailureReport(part, failure));
      ctx.commitWithin(0);
    }
    return !parts.isEmpty();
  }

  private void onStored(Submission submission, List<MessageRow> rows) {
    // A send that has failed meanwhile was told so, and its messages must leave no dead letter.
    if (submission.untilStored && !submission.isSettled()) {
      settle(submission, null);
    } else if (!rows.isEmpty()) {
      awaited.add(submission);
    }
  }

  private void settle(Submission submission, @Nullable SendException failure) {
    ctx.onIoThread(() -> submission.settle(0, submission.count, failure));
  }

  private SendException noRoom(GroupCommit.Admission admission) {
    if (admission == GroupCommit.Admission.DISK_FULL) {
      String detail = Names.printable(ctx.database.space.describeFull());
      return new SendException(Reason.NOT_STORED, false, detail);
    }
    String detail = "the store is at its limit of " + ctx.settings.maxBytes() + " bytes";
    return new SendException(Reason.FULL, false, detail);
  }

  private static SendException copy(SendException failure, boolean mayHaveBeenDelivered) {
    String detail = String.valueOf(failure.getMessage());
    return new SendException(failure.reason(), mayHaveBeenDelivered, detail);
  }
}
