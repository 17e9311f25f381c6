package dev.tactus.internal.send;

import dev.tactus.BulkSender.FailureListener;
import dev.tactus.SendException;
import dev.tactus.internal.threads.SerialExecutor;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Counts the outcomes of a bulk sender's messages, and completes its flushes in order.
 *
 * <p>Threads: senders add and flush, and the I/O thread settles, under this object's monitor. The
 * failure listener and the futures run on the callback pool, each in a serial queue.
 */
final class BulkOutcomes {
  /** The messages between two flushes. */
  static final class FlushEpoch {
    private long open;
    private @Nullable SendException firstFailure;
  }

  /** A flush that the listener asks for must not wait for the listener. */
  private record Flush(FlushEpoch epoch, SendFuture future, boolean byListener) {}

  private final Queue<Flush> flushes = new ArrayDeque<>();
  private final SerialExecutor callbacks;
  private final SerialExecutor listenerQueue;
  private volatile @Nullable Thread listenerThread;
  private FlushEpoch current = new FlushEpoch();
  private @Nullable FailureListener listener;
  private long confirmed;
  private long failed;

  BulkOutcomes(Executor threads) {
    callbacks = new SerialExecutor(threads);
    listenerQueue = new SerialExecutor(threads);
  }

  /** Returns the queue that runs the failure listener. */
  SerialExecutor listenerQueue() {
    return listenerQueue;
  }

  synchronized FlushEpoch add(int messages) {
    current.open += messages;
    return current;
  }

  synchronized void flush(SendFuture future) {
    flushes.add(new Flush(current, future, Thread.currentThread().equals(listenerThread)));
    current = new FlushEpoch();
    completeFlushes();
  }

  synchronized void settle(
      FlushEpoch epoch, long firstIndex, int count, @Nullable SendException failure) {
    epoch.open -= count;
    if (failure == null) {
      confirmed += count;
    } else {
      failed += count;
      if (epoch.firstFailure == null) {
        epoch.firstFailure = failure;
      }
      FailureListener target = listener;
      if (target != null) {
        listenerQueue.execute(() -> callListener(() -> target.failed(firstIndex, count, failure)));
      }
    }
    completeFlushes();
  }

  synchronized void listen(FailureListener listener) {
    this.listener = listener;
  }

  synchronized long confirmed() {
    return confirmed;
  }

  synchronized long failed() {
    return failed;
  }

  private void callListener(Runnable call) {
    listenerThread = Thread.currentThread();
    try {
      call.run();
    } finally {
      listenerThread = null;
    }
  }

  private void completeFlushes() {
    while (!flushes.isEmpty() && flushes.element().epoch().open == 0) {
      Flush done = flushes.remove();
      Runnable decide = () -> done.future().decide(done.epoch().firstFailure, callbacks);
      if (done.byListener() || listenerQueue.backlog() == 0) {
        decide.run();
      } else {
        listenerQueue.execute(decide);
      }
    }
  }
}
