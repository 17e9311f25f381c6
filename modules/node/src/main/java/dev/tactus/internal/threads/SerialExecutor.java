package dev.tactus.internal.threads;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Runs tasks one at a time and in order, on a pool's thread that it borrows while it has any.
 *
 * <p>Threads: any may submit, without a lock. The one that raises the backlog from zero starts the
 * drain.
 */
public final class SerialExecutor implements Executor {
  private static final ThreadLocal<Boolean> RUNNING = ThreadLocal.withInitial(() -> false);

  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final AtomicInteger backlog = new AtomicInteger();
  private final Executor threads;

  public SerialExecutor(Executor threads) {
    this.threads = threads;
  }

  @Override
  public void execute(Runnable task) {
    tasks.add(task);
    if (backlog.getAndIncrement() == 0) {
      threads.execute(this::drain);
    }
  }

  public int backlog() {
    return backlog.get();
  }

  /** Whether this thread is running a task of any serial executor. */
  public static boolean isRunningHere() {
    return RUNNING.get();
  }

  private void drain() {
    RUNNING.set(true);
    do {
      UserCode.run(tasks.remove());
      // An interrupt that one task leaves behind is not meant for the next.
      Thread.interrupted();
    } while (backlog.decrementAndGet() > 0);
    RUNNING.set(false);
  }
}
