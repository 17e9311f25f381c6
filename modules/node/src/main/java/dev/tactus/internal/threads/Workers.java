package dev.tactus.internal.threads;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A pool that starts a thread whenever none is idle, so that a blocked task holds up no other. Only
 * at its limit do tasks queue. It never refuses one, even after {@link #retire}.
 */
public final class Workers implements Executor {
  private static final long IDLE_SECONDS = 30;

  private final IdleOnlyQueue queue = new IdleOnlyQueue();
  private final AtomicInteger started = new AtomicInteger();
  private final AtomicInteger unfinished = new AtomicInteger();
  private final ThreadPoolExecutor pool;
  private final String name;
  private volatile boolean awaited;

  public Workers(String name, int maxThreads) {
    this.name = name;
    pool =
        new ThreadPoolExecutor(
            1, maxThreads, IDLE_SECONDS, TimeUnit.SECONDS, queue, Worker::new, this::enqueue) {
          @Override
          protected void afterExecute(Runnable task, Throwable thrown) {
            finished();
          }
        };
    pool.allowCoreThreadTimeOut(true);
  }

  @Override
  public void execute(Runnable task) {
    unfinished.incrementAndGet();
    pool.execute(task);
  }

  public boolean ownsCurrentThread() {
    return Thread.currentThread() instanceof Worker worker && worker.owner() == this;
  }

  /** Whether tasks wait for a thread, so that a long task should make way. */
  public boolean isCrowded() {
    return !queue.isEmpty();
  }

  /** Waits at most this long for the tasks of other threads to finish. */
  public synchronized void awaitIdle(long timeoutNs) throws InterruptedException {
    awaited = true;
    int own = ownsCurrentThread() ? 1 : 0;
    long endNs = System.nanoTime() + timeoutNs;
    for (long leftNs = timeoutNs; leftNs > 0 && unfinished.get() > own; ) {
      TimeUnit.NANOSECONDS.timedWait(this, leftNs);
      leftNs = endNs - System.nanoTime();
    }
  }

  /** Lets each thread end as soon as it is idle. */
  public void retire() {
    pool.setKeepAliveTime(1, TimeUnit.MILLISECONDS);
  }

  /** The pool's last thread may have ended since it was found full, so this makes sure of one. */
  private void enqueue(Runnable task, ThreadPoolExecutor full) {
    queue.put(task);
    full.prestartCoreThread();
  }

  private void finished() {
    unfinished.decrementAndGet();
    if (awaited) {
      synchronized (this) {
        notifyAll();
      }
    }
  }

  private final class Worker extends Thread {
    Worker(Runnable work) {
      super(work, name + "-" + started.incrementAndGet());
      setDaemon(true);
    }

    Workers owner() {
      return Workers.this;
    }
  }

  /** Accepts an offer only for a waiting thread, which makes the pool grow before it queues. */
  private static final class IdleOnlyQueue extends LinkedTransferQueue<Runnable> {
    private static final long serialVersionUID = 1L;

    @Override
    public boolean offer(Runnable task) {
      return tryTransfer(task);
    }
  }
}
