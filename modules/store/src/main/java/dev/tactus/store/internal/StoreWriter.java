package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.SendException.Reason;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.threads.UserCode;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.internal.disk.DiskSpace;
import dev.tactus.store.internal.disk.SqliteErrors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The store's thread. All that comes in during one sync is written with the next.
 *
 * <p>Threads: it takes work from the {@link CommandQueue}, hands outcomes and stored batches to the
 * I/O thread, and completes futures on the node's callback pool. Any thread may call {@link #stop}.
 */
final class StoreWriter implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(StoreWriter.class);

  /** Free pages and a long log are given back after this long without a commit. */
  private static final long IDLE_NS = Time.SECOND;

  private final WriterContext ctx;
  private final QueueRegistry queues;
  private long shrinkDueNs = Time.NEVER;
  private boolean stopping;

  StoreWriter(WriterContext ctx, QueueRegistry queues) {
    this.ctx = ctx;
    this.queues = queues;
  }

  void stop() {
    ctx.commands.close(() -> stopping = true);
  }

  @Override
  public void run() {
    try {
      for (long dueNs = 0; !stopping; ) {
        dueNs = awaitAndRunRound(dueNs);
      }
      queues.outboxes().forEach(OutboxQueue::onClosed);
      ctx.keys.onClosed();
      ctx.flush();
      ctx.watchdog.onStep();
    } finally {
      closeDatabase();
    }
  }

  void closeDatabase() {
    try {
      ctx.database.close();
    } catch (IOException | SQLException e) {
      LOG.warn("Cannot close the store in {}; committed data is safe", ctx.settings.folder(), e);
    }
  }

  private long awaitAndRunRound(long dueNs) {
    try {
      ctx.watchdog.onIdle();
      ctx.commands.take(dueNs).forEach(this::execute);
      return runRound();
    } catch (InterruptedException | RuntimeException | Error e) {
      ctx.onFailure(e);
      return NanoClock.nowNs() + WriterContext.BACKOFF_NS;
    }
  }

  private void execute(Runnable command) {
    try {
      command.run();
    } catch (RuntimeException | Error e) {
      ctx.onFailure(e);
    }
  }

  /** Returns when the next round is due. */
  private long runRound() {
    long nowNs = NanoClock.nowNs();
    ctx.active.forEach(queue -> queue.onTime(nowNs));
    ctx.flush();
    boolean clockStepped = ctx.clock.detectStep();
    if (clockStepped) {
      // A restored machine sets its clock, perhaps long before it reaches a peer.
      ctx.database.epochs.renew(ctx.clock.wallNs());
    }
    if ((clockStepped || stopping) && ctx.usage.hasMessages()) {
      ctx.database.markHeaderDirty();
      ctx.commitWithin(0);
    }
    if (ctx.commitDueNs <= nowNs || stopping) {
      commit();
    } else if (shrinkDueNs <= nowNs) {
      shrink();
    }
    long dueNs = stopping ? 0 : read();
    ctx.flush();
    if (ctx.usage.hasMessages()) {
      dueNs = Math.min(dueNs, nowNs + StoreClock.POLL_NS);
    }
    return Math.min(dueNs, Math.min(ctx.commitDueNs, shrinkDueNs));
  }

  private void commit() {
    ctx.commitDueNs = Time.NEVER;
    List<DurableQueue> writers = List.copyOf(ctx.active);
    GroupCommit commit = new GroupCommit(ctx);
    try {
      commit.commit(
          () -> {
            for (DurableQueue queue : writers) {
              queue.write(commit, queue.admit(commit));
            }
          });
      if (!commit.hasDeferredDeletes()) {
        completeWaiters(null);
      }
    } catch (SQLException | RuntimeException | Error e) {
      String detail = ctx.backOff(e);
      var cause = new SendException(Reason.NOT_STORED, SqliteErrors.mayHaveCommitted(e), detail);
      writers.forEach(queue -> queue.onCommitFailed(cause));
      completeWaiters(new UncheckedIOException(detail, new IOException(detail)));
    }
    if (writers.size() > 1) {
      // The first queue has the best chance of room, so each gets to be first.
      ctx.active.remove(writers.get(0));
      ctx.active.add(writers.get(0));
    }
    if (ctx.health.hasTransientFault()) {
      ctx.commitWithin(WriterContext.BACKOFF_NS);
      shrink();
    } else {
      shrinkDueNs = NanoClock.nowNs() + IDLE_NS;
    }
  }

  private void completeWaiters(@Nullable Throwable failure) {
    if (!ctx.commitWaiters.isEmpty()) {
      List<CompletableFuture<Void>> due = List.copyOf(ctx.commitWaiters);
      ctx.commitWaiters.clear();
      ctx.node().callbacks().execute(() -> due.forEach(each -> UserCode.complete(each, failure)));
    }
  }

  private long read() {
    long dueNs = Time.NEVER;
    for (Iterator<DurableQueue> each = ctx.active.iterator(); each.hasNext(); ) {
      DurableQueue queue = each.next();
      boolean more = queue.read();
      dueNs = Math.min(dueNs, more ? 0 : queue.dueNs());
      if (!more && queue.isIdle()) {
        each.remove();
        queues.removeIfEmpty(queue);
      }
    }
    return dueNs;
  }

  private void shrink() {
    shrinkDueNs = Time.NEVER;
    ctx.watchdog.onStep();
    if (ctx.health.corruption() != null) {
      return;
    }
    DiskSpace space = ctx.database.space;
    try {
      if ((ctx.health.hasTransientFault() || space.isMostlyFree()) && space.shrink()) {
        shrinkDueNs = 0;
      } else if (space.isLogLong() && !space.checkpoint()) {
        shrinkDueNs = NanoClock.nowNs() + IDLE_NS;
      }
    } catch (SQLException e) {
      ctx.backOff(e);
    }
  }
}
