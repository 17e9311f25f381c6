package dev.tactus.chaos.proxy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The proxy's event loop: a selector and a timer queue.
 *
 * <p>Threads: {@code tactus-chaos-proxy} owns the sockets, the timers and the read buffer. Other
 * threads hand it tasks through {@link #call}, which adds to a concurrent queue, wakes the selector
 * and waits for the result. There are no locks.
 */
public final class ProxyEventLoop implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ProxyEventLoop.class);
  private static final long MILLISECOND_NS = 1_000_000;
  private static final long PARK_NS = 200_000;

  private final Selector selector;
  private final Thread thread = new Thread(this::run, "tactus-chaos-proxy");
  private final Queue<FutureTask<?>> calls = new ConcurrentLinkedQueue<>();
  private final PriorityQueue<Timer> timers = new PriorityQueue<>();
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(65_536);
  private long nextTimerOrder;
  private volatile boolean closed;

  private record Timer(long dueNs, long order, Runnable task) implements Comparable<Timer> {
    @Override
    public int compareTo(Timer other) {
      return Long.signum(dueNs != other.dueNs ? dueNs - other.dueNs : order - other.order);
    }
  }

  /** Starts the thread. */
  public ProxyEventLoop() throws IOException {
    selector = Selector.open();
    thread.setDaemon(true);
    thread.start();
  }

  /** Runs a task on the loop, and waits for its result. */
  <T> T call(Callable<T> task) throws IOException {
    FutureTask<T> call = new FutureTask<>(task);
    calls.add(call);
    if (closed && calls.remove(call)) {
      throw new IllegalStateException("the proxy is closed");
    }
    selector.wakeup();
    try {
      return call.get();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted while changing the proxy", interrupted);
    } catch (ExecutionException failed) {
      if (failed.getCause() instanceof RuntimeException unchecked) {
        throw unchecked;
      }
      throw failed.getCause() instanceof IOException io ? io : new IOException(failed);
    }
  }

  /** Runs a task that does no I/O on the loop, and waits for it. */
  void execute(Runnable task) {
    try {
      call(Executors.callable(task));
    } catch (IOException interrupted) {
      throw new UncheckedIOException(interrupted);
    }
  }

  /** Runs tasks that are due at the same time in the order that they were set. */
  void schedule(long dueNs, Runnable task) {
    timers.add(new Timer(dueNs, nextTimerOrder++, task));
  }

  /** Drops the timers whose tasks match, so that what they hold is freed. */
  void cancel(Predicate<Runnable> tasks) {
    timers.removeIf(timer -> tasks.test(timer.task()));
  }

  SelectionKey register(SelectableChannel channel, int operations, Runnable onReady)
      throws IOException {
    return channel.register(selector, operations, onReady);
  }

  /** A closed channel keeps its port until the selector has run again. */
  void releaseClosedPorts() throws IOException {
    selector.selectNow(key -> {});
  }

  ByteBuffer buffer() {
    return buffer;
  }

  private void run() {
    try (selector) {
      try {
        while (!closed) {
          runCalls();
          runTimers();
          select();
        }
      } finally {
        for (SelectionKey key : selector.keys()) {
          key.channel().close();
        }
      }
    } catch (IOException | RuntimeException failure) {
      LOG.error("The proxy has stopped", failure);
    } finally {
      closed = true;
      for (FutureTask<?> call = calls.poll(); call != null; call = calls.poll()) {
        call.cancel(false);
      }
    }
  }

  private void runCalls() {
    for (FutureTask<?> call = calls.poll(); call != null; call = calls.poll()) {
      call.run();
    }
  }

  private void runTimers() {
    long nowNs = System.nanoTime();
    while (!timers.isEmpty() && timers.element().dueNs() - nowNs <= 0) {
      timers.remove().task().run();
    }
  }

  /** A selector counts in milliseconds, so the last one before a timer is spent parking briefly. */
  private void select() throws IOException {
    if (closed || !calls.isEmpty()) {
      return;
    }
    long waitNs = timers.isEmpty() ? Long.MAX_VALUE : timers.element().dueNs() - System.nanoTime();
    if (waitNs >= MILLISECOND_NS) {
      selector.select(ProxyEventLoop::dispatch, Math.min(waitNs / MILLISECOND_NS, 3_600_000));
    } else if (selector.selectNow(ProxyEventLoop::dispatch) == 0) {
      LockSupport.parkNanos(Math.min(waitNs, PARK_NS));
    }
  }

  private static void dispatch(SelectionKey key) {
    if (key.isValid()) {
      ((Runnable) key.attachment()).run();
    }
  }

  /** Closes every socket, and waits for the thread to end. */
  @Override
  public void close() {
    closed = true;
    selector.wakeup();
    try {
      thread.join();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
