package dev.tactus.store.internal;

import dev.tactus.internal.threads.UserCode;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.disk.DeadLetterTable;
import dev.tactus.store.internal.disk.MessageRow;
import dev.tactus.store.internal.disk.QueueKey;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * What an operator asks of a running store.
 *
 * <p>Threads: any thread calls {@link #submit}. The operation runs on the writer, between rounds,
 * and its future completes on the node's callback pool.
 */
final class AdminOperations {
  @FunctionalInterface
  interface Operation<T> {
    T run(AdminOperations admin) throws SQLException;
  }

  final DeadLetterTable deadLetters;
  private final WriterContext ctx;
  private final QueueRegistry queues;

  AdminOperations(WriterContext ctx, QueueRegistry queues) {
    this.ctx = ctx;
    this.queues = queues;
    deadLetters = ctx.database.deadLetters;
  }

  <T> CompletableFuture<T> submit(Operation<T> operation) {
    return ctx.commands.request(
        future -> ctx.node().callbacks().execute(run(operation, future)),
        "the store's node is closed");
  }

  boolean drop(long id) throws SQLException {
    Optional<DeadLetter> letter = deadLetters.findSummary(id);
    if (letter.isPresent()) {
      GroupCommit commit = new GroupCommit(ctx);
      commit.commit(() -> ctx.retention.remove(commit, letter.get()));
    }
    return letter.isPresent();
  }

  long discardOutbox(String peer) throws SQLException {
    long messages = 0;
    for (OutboxQueue queue : queues.outboxes()) {
      while (queue.key.peer().equals(peer) && !queue.hasOpenSends() && queue.hasUnread()) {
        ctx.active.add(queue);
        messages += queue.discardSome();
        GroupCommit commit = new GroupCommit(ctx);
        commit.commit(() -> queue.write(commit, List.of()));
      }
    }
    return messages;
  }

  boolean resend(long id) throws SQLException {
    DeadLetterTable.Row letter = deadLetters.find(id).orElse(null);
    if (letter == null) {
      return false;
    }
    if (!letter.intact()) {
      throw new IllegalStateException("dead letter " + id + " is damaged, and cannot be resent");
    }
    DeadLetter summary = letter.summary();
    QueueKey key = QueueKey.of(summary);
    DurableQueue queue = queues.open(key);
    // A retained letter has its room in the channel already.
    if (queue == null || (ctx.usage.room(key) < 0 && !ctx.retention.retains(summary.reason()))) {
      throw new IllegalStateException("the store has no room for " + key.describe());
    }
    MessageRow message =
        new MessageRow(
            queue.nextPosition++,
            queue instanceof OutboxQueue ? ctx.database.epochs.current() : letter.epoch(),
            queue instanceof OutboxQueue outbox ? outbox.nextSequence++ : letter.sequence(),
            ctx.clock.nowNs(),
            Time.NEVER,
            Double.POSITIVE_INFINITY,
            summary.mayHaveBeenDelivered(),
            null,
            letter.bytes());
    GroupCommit commit = new GroupCommit(ctx);
    commit.commit(
        () -> {
          ctx.retention.remove(commit, summary);
          queue.write(commit, List.of(message));
        });
    return true;
  }

  /** Runs the operation, and returns the task that completes its future. */
  private <T> Runnable run(Operation<T> operation, CompletableFuture<T> future) {
    ctx.watchdog.onStep();
    try {
      T result = operation.run(this);
      return () -> UserCode.succeed(future, result);
    } catch (SQLException e) {
      String detail = ctx.onFailure(e);
      return () -> UserCode.fail(future, new UncheckedIOException(detail, new IOException(e)));
    } catch (RuntimeException | Error e) {
      ctx.database.recover();
      return () -> UserCode.fail(future, e);
    }
  }
}
