package dev.tactus.store.internal;

import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.store.internal.disk.DeadLetters;
import dev.tactus.store.internal.disk.Entry;
import dev.tactus.store.internal.disk.Queue;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The finished messages of one line, which stay on disk until a commit deletes or buries them. They
 * are kept in short runs, so that a commit with little room for its log can take a part.
 */
final class Departures {
  private static final long RUN_BYTES = 64 << 10;

  private record Dying(Entry entry, DeadLetters.Death death) {}

  /** Consecutive messages to delete, or one to bury. */
  private static final class Run {
    final long from;
    final @Nullable Dying dying;
    long to;
    long bytes;

    Run(long position, long cost, @Nullable Dying dying) {
      this.dying = dying;
      from = position;
      to = position + 1;
      bytes = cost;
    }
  }

  /** What a transaction has taken from the front. */
  record Written(int runs, long messages, long bytes) {}

  private final RangeSet positions = new RangeSet();
  private final Deque<Run> runs = new ArrayDeque<>(1);
  private long messages;
  private long bytes;
  private long dyingBytes;

  void add(long position, long cost) {
    Run last = runs.peekLast();
    if (last != null
        && last.dying == null
        && last.to == position
        && last.bytes + cost <= RUN_BYTES) {
      last.to++;
      last.bytes += cost;
    } else {
      runs.add(new Run(position, cost, null));
    }
    count(position, cost);
  }

  void addDead(Entry entry, DeadLetters.Death death) {
    runs.add(new Run(entry.position(), entry.cost(), new Dying(entry, death)));
    count(entry.position(), entry.cost());
    dyingBytes += entry.cost();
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
  long dyingBytes() {
    return dyingBytes;
  }

  /** Writes as many as the open transaction has room for, and may do so again if that fails. */
  Written write(Transaction transaction, Desk desk, Queue queue) throws SQLException {
    Written written = new Written(0, 0, 0);
    for (Run run : runs) {
      if (!transaction.takeForDeletion(run.bytes)) {
        break;
      }
      desk.database.messages.remove(queue, run.from, run.to);
      if (run.dying != null) {
        desk.retention.add(transaction, queue.address(), run.dying.entry, run.dying.death);
      }
      written =
          new Written(
              written.runs + 1, written.messages + run.to - run.from, written.bytes + run.bytes);
    }
    return written;
  }

  void onCommitted(Written written) {
    for (int i = 0; i < written.runs; i++) {
      Run run = runs.remove();
      positions.remove(run.from, run.to);
      dyingBytes -= run.dying == null ? 0 : run.bytes;
    }
    messages -= written.messages;
    bytes -= written.bytes;
  }

  private void count(long position, long cost) {
    positions.add(position, position + 1);
    messages++;
    bytes += cost;
  }
}
