package dev.tactus.store.internal;

import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.store.internal.disk.DeadLetterTable;
import dev.tactus.store.internal.disk.MessageRow;
import dev.tactus.store.internal.disk.QueueRow;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * One queue's messages that have their outcome, and stay on disk until a commit deletes them or
 * moves them to the dead letters. They are kept in short runs, so that a commit with little room
 * for its log can take a part.
 */
final class PendingDeletes {
  private static final long RUN_BYTES = 64 << 10;

  private record Failed(MessageRow message, DeadLetterTable.Cause cause) {}

  /** Consecutive messages to delete, or one that becomes a dead letter. */
  private record Run(long from, long to, long bytes, @Nullable Failed failed) {}

  /** What a commit has taken from the front. */
  record Written(long messages, long bytes) {}

  private final RangeSet positions = new RangeSet();
  private final Deque<Run> runs = new ArrayDeque<>(1);
  private long messages;
  private long bytes;
  private long deadBytes;

  void add(long position, long cost) {
    Run last = runs.peekLast();
    Run run = new Run(position, position + 1, cost, null);
    count(run, 1);
    if (last != null
        && last.failed == null
        && last.to == position
        && last.bytes + cost <= RUN_BYTES) {
      run = new Run(runs.removeLast().from, run.to, last.bytes + cost, null);
    }
    runs.add(run);
  }

  void addDeadLetter(MessageRow message, DeadLetterTable.Cause cause) {
    long position = message.position();
    runs.add(new Run(position, position + 1, message.cost(), new Failed(message, cause)));
    count(runs.getLast(), 1);
  }

  boolean contains(long position) {
    return positions.contains(position);
  }

  long messages() {
    return messages;
  }

  long bytes() {
    return bytes;
  }

  /** Returns what the future dead letters hold on the heap. */
  long deadBytes() {
    return deadBytes;
  }

  /** Writes as many as the commit has room for. They stay pending unless it succeeds. */
  Written write(GroupCommit commit, WriterContext ctx, QueueRow queue) throws SQLException {
    Written written = new Written(0, 0);
    for (Run run : runs) {
      if (!commit.reserveDelete(run.bytes)) {
        break;
      }
      ctx.database.messages.remove(queue, run.from, run.to);
      ctx.database.latest.remove(queue, run.from, run.to);
      ctx.keys.onDeleted(commit, queue, run.from, run.to);
      if (run.failed != null) {
        ctx.retention.add(commit, queue.key(), run.failed.message, run.failed.cause);
      }
      commit.onSuccess(() -> count(runs.remove(), -1));
      written = new Written(written.messages + run.to - run.from, written.bytes + run.bytes);
    }
    return written;
  }

  /** Adds a run to the sums, or with a sign of -1 takes it out. */
  private void count(Run run, int sign) {
    if (sign > 0) {
      positions.add(run.from, run.to);
    } else {
      positions.remove(run.from, run.to);
    }
    messages += sign * (run.to - run.from);
    bytes += sign * run.bytes;
    deadBytes += run.failed == null ? 0 : sign * run.bytes;
  }
}
