package dev.tactus.store.internal;

import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Time;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * The writer's incoming commands. The node's send buffer and flow control bound them.
 *
 * <p>Threads: any thread posts, and the writer takes. This object's monitor guards all state, and
 * the idle writer waits on it.
 */
final class CommandQueue {
  private List<Runnable> commands = new ArrayList<>();
  private boolean wakeScheduled;
  private boolean closed;

  /** Returns false, and drops the command, if the queue is closed. */
  synchronized boolean post(Runnable command) {
    notifyAll();
    return !closed && commands.add(command);
  }

  /** Posts a command that will complete a future. If the queue is closed, the future fails. */
  <T> CompletableFuture<T> request(Consumer<CompletableFuture<T>> command, String ifClosed) {
    CompletableFuture<T> future = new CompletableFuture<>();
    return post(() -> command.accept(future))
        ? future
        : CompletableFuture.failedFuture(new IllegalStateException(ifClosed));
  }

  /** Posts from the I/O thread, and wakes the writer once for all that this cycle posts. */
  void postBatched(Runnable command, Executor ioThread) {
    synchronized (this) {
      if (closed) {
        return;
      }
      commands.add(command);
      if (wakeScheduled) {
        return;
      }
      wakeScheduled = true;
    }
    ioThread.execute(this::wake);
  }

  /** Posts a last command. */
  synchronized void close(Runnable last) {
    post(last);
    closed = true;
  }

  /** Returns all commands, after waiting for one until this time at most. */
  synchronized List<Runnable> take(long untilNs) throws InterruptedException {
    while (commands.isEmpty() && !NanoClock.hasPassed(untilNs)) {
      long leftNs = Math.min(untilNs - NanoClock.nowNs(), 3600 * Time.SECOND);
      TimeUnit.NANOSECONDS.timedWait(this, leftNs);
    }
    List<Runnable> taken = commands;
    commands = new ArrayList<>();
    return taken;
  }

  private synchronized void wake() {
    wakeScheduled = false;
    notifyAll();
  }
}
