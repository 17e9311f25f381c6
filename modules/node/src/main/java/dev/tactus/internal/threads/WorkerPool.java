package dev.tactus.internal.threads;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A pool that starts a thread whenever none is idle, so that a blocked task holds up no other. Only
 * at its limit do tasks queue. It never refuses one, even after {@link #shutdown}. A {@code
 * ThreadPoolExecutor} grows before it queues only over a {@code LinkedTransferQueue}, whose timed
 * poll can spin for ever on JDK 17.
 *
 * <p>Threads: any may submit. The pool's monitor guards all state, and an idle thread parks until
 * it is handed a task.
 */
public final class WorkerPool implements Executor {
  private static final long IDLE_NS = TimeUnit.SECONDS.toNanos(30);

  private final String name;
  private final int maxThreads;
  private final Set<Worker> workers = new HashSet<>();
  private final Queue<Runnable> queue = new ArrayDeque<>();

  /** The most recently used come first, so that the spare ones time out. */
  private final Deque<Worker> idle = new ArrayDeque<>();

  private int started;
  private int unfinished;
  private boolean awaited;
  private volatile boolean saturated;
  private volatile boolean shutDown;

  public WorkerPool(String name, int maxThreads) {
    this.name = name;
    this.maxThreads = maxThreads;
  }

  @Override
  public void execute(Runnable task) {
    Worker woken;
    synchronized (this) {
      woken = idle.poll();
      if (woken != null) {
        woken.next = task;
      } else if (workers.size() >= maxThreads || !startThread(task)) {
        queue.add(task);
        saturated = true;
      }
      unfinished++;
    }
    if (woken != null) {
      LockSupport.unpark(woken);
    }
  }

  public boolean ownsCurrentThread() {
    return Thread.currentThread() instanceof Worker worker && worker.owner() == this;
  }

  /** Whether tasks wait for a thread, so that a long task should yield. */
  public boolean isSaturated() {
    return saturated;
  }

  /** Waits at most this long for the tasks of other threads to finish. */
  public synchronized void awaitIdle(long timeoutNs) throws InterruptedException {
    awaited = true;
    int own = ownsCurrentThread() ? 1 : 0;
    long endNs = System.nanoTime() + timeoutNs;
    for (long leftNs = timeoutNs; leftNs > 0 && unfinished > own; ) {
      TimeUnit.NANOSECONDS.timedWait(this, leftNs);
      leftNs = endNs - System.nanoTime();
    }
  }

  /** Lets each thread end as soon as it is idle. */
  public synchronized void shutdown() {
    shutDown = true;
    idle.forEach(LockSupport::unpark);
  }

  /** Exempts the calling thread, if it is this pool's, from {@link #interruptAfter}. */
  public synchronized void exemptCurrentThread() {
    if (Thread.currentThread() instanceof Worker worker && worker.owner() == this) {
      worker.exempt = true;
    }
  }

  /** Interrupts the tasks that are still unfinished after this long. It returns at once. */
  public synchronized void interruptAfter(long graceNs) {
    if (unfinished > 0) {
      Thread timer = new Thread(() -> interruptUnfinished(graceNs), name + "-interrupter");
      timer.setDaemon(true);
      timer.start();
    }
  }

  private synchronized void interruptUnfinished(long graceNs) {
    try {
      do {
        awaitIdle(graceNs);
        workers.stream().filter(worker -> !worker.exempt).forEach(Thread::interrupt);
      } while (!queue.isEmpty());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns false if the system has no thread to give, and a running one can take the task. */
  private boolean startThread(Runnable task) {
    Worker worker = new Worker(name + "-" + ++started);
    worker.next = task;
    try {
      worker.start();
    } catch (OutOfMemoryError e) {
      if (workers.isEmpty()) {
        throw e;
      }
      return false;
    }
    workers.add(worker);
    return true;
  }

  /** Gives a thread that has finished a task the next one, or lists it as idle. */
  private synchronized void onFinished(Worker worker) {
    unfinished--;
    worker.next = queue.poll();
    saturated = !queue.isEmpty();
    if (worker.next == null) {
      idle.push(worker);
    }
    if (awaited) {
      notifyAll();
    }
  }

  /** Returns false if the thread was handed a task meanwhile. */
  private synchronized boolean tryTerminate(Worker worker) {
    return idle.remove(worker) && workers.remove(worker);
  }

  private final class Worker extends Thread {
    volatile @Nullable Runnable next;
    boolean exempt;

    Worker(String name) {
      super(name);
      setDaemon(true);
    }

    WorkerPool owner() {
      return WorkerPool.this;
    }

    @Override
    public void run() {
      while (runNext()) {
        onFinished(this);
      }
    }

    /** Waits for a task and runs it. Returns false if none came, and the thread is to end. */
    private boolean runNext() {
      long endNs = System.nanoTime() + IDLE_NS;
      while (true) {
        // An interrupt that one task leaves behind is not meant for the next.
        Thread.interrupted();
        Runnable task = next;
        if (task != null) {
          UserCode.run(task);
          return true;
        }
        long leftNs = endNs - System.nanoTime();
        if (leftNs > 0 && !shutDown) {
          LockSupport.parkNanos(this, leftNs);
        } else if (tryTerminate(this)) {
          return false;
        }
      }
    }
  }
}
