package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.internal.io.LogRateLimiter;
import dev.tactus.protocol.api.ExpiryQueue;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.disk.DeadLetterTable;
import dev.tactus.store.internal.disk.LatestTable;
import dev.tactus.store.internal.disk.MessageRow;
import dev.tactus.store.internal.disk.MessageTable;
import dev.tactus.store.internal.disk.QueueKey;
import dev.tactus.store.internal.disk.QueueRow;
import dev.tactus.store.internal.disk.SqliteErrors;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One channel's queue in one direction. A message is appended, is held in memory while it is sent
 * or delivered, and is deleted by the first commit after its outcome.
 */
abstract class DurableQueue {
  private static final Logger LOG = LoggerFactory.getLogger(DurableQueue.class);

  /** Reading pauses while so many bytes of dead letters wait for a commit. */
  private static final long MAX_PENDING_DEAD_BYTES = 1 << 20;

  private static final long DISCARD_BYTES = 16 << 20;

  final WriterContext ctx;
  final QueueKey key;
  long nextPosition;

  /** When to retry what the disk or the endpoint refused, or never. */
  long retryAtNs = Time.NEVER;

  /** The next position to read. */
  long cursor;

  private final ReadAheadBudget readAhead;
  private final LogRateLimiter logLimiter = new LogRateLimiter();
  private final PendingDeletes deletes = new PendingDeletes();

  /** What the last commit added, which need not be read back. */
  private List<MessageRow> justAdded = List.of();

  private QueueRow row;
  private long heldBytes;

  /** The cost of the message at the cursor, if it was found too large to take. */
  private long blockedCost;

  /** Messages below this position may have been handed on before. */
  private long markedEnd;

  private boolean unreadable;

  DurableQueue(WriterContext ctx, QueueRow row, ReadAheadBudget readAhead) {
    this.ctx = ctx;
    this.row = row;
    this.readAhead = readAhead;
    key = row.key();
    nextPosition = row.endPosition();
    markedEnd = row.endPosition();
  }

  /** Returns those of the incoming messages that this commit has room for. */
  abstract List<MessageRow> admit(GroupCommit commit) throws SQLException;

  /** The commit failed for this cause, so nothing was added. */
  abstract void onCommitFailed(SendException cause);

  /** Sends or delivers messages, which are held until their outcome. */
  abstract void handOn(List<StoredBatch> batches);

  /** Whether it has incoming messages that are not on disk, or outcomes to report. */
  abstract boolean hasPendingWork();

  /** Runs its timers. */
  abstract void onTime(long nowNs);

  /** Returns when it wants a round, or never. */
  long dueNs() {
    return retryAtNs;
  }

  /** A commit has left no delete pending. */
  void onAllDeleted() {}

  /** Returns how many more messages may be handed on now. */
  int readLimit() {
    return Integer.MAX_VALUE;
  }

  /** Whether two messages that were read one after the other can be in one batch. */
  boolean isSameBatch(MessageRow one, MessageRow next) {
    return next.position() == one.position() + 1
        && next.epoch() == one.epoch()
        && next.sequence() == one.sequence() + 1
        && next.deadlineNs() == one.deadlineNs()
        && next.bytes().hasMetadata() == one.bytes().hasMetadata()
        && isMarked(next) == isMarked(one);
  }

  /** Has a message that is not held deleted, since a newer one replaces it. */
  void dropReplaced(long position, long cost, boolean marked) {
    delete(position, cost);
  }

  /** A newer message replaces the one with this key that was handed on. */
  void withdraw(String replacementKey) {}

  /** Has a failed message moved to the dead letters. */
  void fail(MessageRow message, DeadLetterTable.Cause cause) {
    deletes.addDeadLetter(message, cause);
    ctx.commitWithin(0);
  }

  final QueueRow row() {
    return row;
  }

  final boolean isHolding() {
    return heldBytes > 0;
  }

  final boolean hasUnread() {
    return cursor < row.endPosition() && !unreadable;
  }

  /** Whether only an outcome or a new message can give it something to do. */
  final boolean isIdle() {
    boolean starved = hasUnread() && !isHolding();
    return deletes.messages() == 0 && !hasPendingWork() && !starved && dueNs() == Time.NEVER;
  }

  /** Lets go of held messages. They stay on disk. */
  final void release(StoredBatch batch, int from, int to) {
    hold(-batch.payloads().weight(from, to));
    ctx.active.add(this);
  }

  /** Has the messages between two indexes deleted. */
  final void delete(StoredBatch batch, int from, int to) {
    for (int i = from; i < to; i++) {
      delete(batch.position(i), batch.payloads().weight(i, i + 1));
    }
  }

  final void delete(long position, long cost) {
    if (deletes.messages() == 0) {
      ctx.commitWithin(WriterContext.LAZY_COMMIT_NS);
    }
    deletes.add(position, cost);
  }

  /** Reads again from a position, once nothing is held. */
  final void rewind(long position, long seenEnd) {
    cursor = Math.min(cursor, position);
    markedEnd = Math.max(markedEnd, seenEnd);
    blockedCost = 0;
  }

  /** Has some of the unread messages deleted, and returns how many. */
  final long discardSome() throws SQLException {
    long before = deletes.messages();
    blockedCost = 0;
    readFromDisk(
        (message, state) -> {
          cursor = message.position() + 1;
          if (!deletes.contains(message.position())) {
            delete(message.position(), message.cost());
          }
          return deletes.bytes() < DISCARD_BYTES;
        });
    return deletes.messages() - before;
  }

  /** Writes its pending deletes, and these additions. */
  final void write(GroupCommit commit, List<MessageRow> added) throws SQLException {
    PendingDeletes.Written deleted = deletes.write(commit, ctx, row);
    if (added.isEmpty() && deleted.messages() == 0) {
      return;
    }
    long bytes = row.bytes() - deleted.bytes();
    long end = row.endPosition();
    List<LatestTable.Replaced> replaced = ctx.database.latest.add(row, added);
    if (!added.isEmpty()) {
      ctx.database.messages.add(row, added);
      bytes += added.stream().mapToLong(MessageRow::cost).sum();
      end = added.get(added.size() - 1).position() + 1;
    }
    long messages = row.messages() - deleted.messages() + added.size();
    long oldestNs = messages == 0 ? 0 : ctx.database.messages.oldestNs(row);
    QueueRow next = new QueueRow(row.id(), key, messages, messages == 0 ? 0 : bytes, end, oldestNs);
    ctx.database.queues.write(next);
    commit.onSuccess(() -> onWritten(next, added));
    commit.onSuccess(() -> replaced.forEach(this::onReplaced));
  }

  /** Hands on as many messages as it may. Returns whether it should be asked again at once. */
  final boolean read() {
    List<MessageRow> cached = justAdded;
    justAdded = List.of();
    ReadPass pass = new ReadPass();
    if (hasUnread() && pass.wants(blockedCost)) {
      pass.run(cached);
    }
    if (!pass.taken.isEmpty()) {
      handOn(toBatches(pass.taken));
    }
    // The row's sums may count messages that no read found.
    if (cursor >= row.endPosition() && !isHolding() && row.messages() > 0 && isIdle()) {
      String detail = row.messages() + " messages of " + key.describe() + " are missing";
      ctx.health.onFailure(SqliteErrors.corruption(detail));
    }
    return pass.isLong() && hasUnread();
  }

  private void readFromDisk(MessageTable.Visitor visitor) throws SQLException {
    ctx.watchdog.onStep();
    if (ctx.database.messages.read(row, cursor, visitor)) {
      cursor = row.endPosition();
    }
  }

  private List<StoredBatch> toBatches(List<MessageRow> rows) {
    List<StoredBatch> batches = new ArrayList<>();
    for (int from = 0, to = 1; to <= rows.size(); to++) {
      if (to == rows.size() || !isSameBatch(rows.get(to - 1), rows.get(to))) {
        MessageRow first = rows.get(from);
        List<byte[]> payloads =
            rows.subList(from, to).stream().map(each -> each.bytes().all()).toList();
        batches.add(new StoredBatch(first, PackedPayloads.of(payloads), isMarked(first)));
        from = to;
      }
    }
    return batches;
  }

  private boolean isMarked(MessageRow message) {
    return message.marked() || message.position() < markedEnd;
  }

  private void onWritten(QueueRow next, List<MessageRow> added) {
    row = next;
    justAdded = added;
    ctx.usage.update(next);
    if (deletes.messages() == 0) {
      onAllDeleted();
    }
  }

  private void onReplaced(LatestTable.Replaced older) {
    if (older.position() < cursor) {
      withdraw(older.key());
    } else if (!deletes.contains(older.position())) {
      dropReplaced(older.position(), older.cost(), older.position() < markedEnd);
    }
  }

  private void hold(long bytes) {
    readAhead.change(heldBytes, heldBytes + bytes);
    heldBytes += bytes;
  }

  /** One pass over the messages from the cursor on. */
  private final class ReadPass {
    private static final long MAX_BYTES = 2 << 20;

    final List<MessageRow> taken = new ArrayList<>();
    private final long nowNs = ctx.clock.nowNs();
    private final boolean absent = ctx.usage.isAbsent(key);
    private final int limit = readLimit();
    private long bytes;

    boolean isLong() {
      return bytes >= MAX_BYTES;
    }

    boolean wants(long cost) {
      boolean fits = taken.size() < limit && readAhead.allows(heldBytes, cost, absent);
      return fits && deletes.deadBytes() < MAX_PENDING_DEAD_BYTES && !isLong();
    }

    void run(List<MessageRow> cached) {
      if (!cached.isEmpty() && cached.get(0).position() == cursor) {
        for (MessageRow message : cached) {
          if (!visit(message, MessageTable.State.INTACT)) {
            break;
          }
        }
        return;
      }
      try {
        readFromDisk(this::visit);
      } catch (SQLException e) {
        ctx.backOff(e);
        unreadable = SqliteErrors.isCorruption(e);
      }
    }

    private boolean visit(MessageRow message, MessageTable.State state) {
      cursor = message.position();
      if (!wants(message.cost())) {
        blockedCost = message.cost();
        return false;
      }
      blockedCost = 0;
      cursor++;
      bytes += message.cost();
      if (deletes.contains(message.position())) {
        return true;
      }
      if (state == MessageTable.State.DAMAGED) {
        if (logLimiter.allows()) {
          String queue = Names.printable(key.describe());
          LOG.error("A stored message of {} is damaged, and becomes a dead letter", queue);
        }
        reject(message, DeadLetter.Reason.DAMAGED, "it no longer matches its checksum");
      } else if (state == MessageTable.State.REPLACED) {
        dropReplaced(message.position(), message.cost(), isMarked(message));
      } else if (ExpiryQueue.isExpired(message.deadlineNs(), nowNs)) {
        reject(message, DeadLetter.Reason.EXPIRED, "the deadline passed while it was stored");
      } else {
        hold(message.cost());
        taken.add(message);
      }
      return true;
    }

    private void reject(MessageRow message, DeadLetter.Reason reason, String detail) {
      fail(message, new DeadLetterTable.Cause(reason, detail, isMarked(message)));
    }
  }
}
