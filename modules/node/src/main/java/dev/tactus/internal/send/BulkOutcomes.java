package dev.tactus.internal.send;

import dev.tactus.BulkSender.FailureListener;
import dev.tactus.SendException;
import dev.tactus.internal.threads.SerialExecutor;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Counts the outcomes of a bulk sender's messages, and completes its flushes in order. */
final class BulkOutcomes {
  /** The messages between two flushes. */
  static final class Span {
    private long open;
    private @Nullable SendException firstFailure;
  }

  /** One that the listener asks for cannot wait for the listener. */
  private record Flush(Span span, SendFuture future, boolean byListener) {}

  private final Queue<Flush> flushes = new ArrayDeque<>();
  private final SerialExecutor callbacks;
  private final SerialExecutor tellings;
  private volatile @Nullable Thread listening;
  private Span current = new Span();
  private @Nullable FailureListener listener;
  private long confirmed;
  private long failed;

  BulkOutcomes(Executor threads) {
    callbacks = new SerialExecutor(threads);
    tellings = new SerialExecutor(threads);
  }

  /** Runs the listener. */
  SerialExecutor tellings() {
    return tellings;
  }

  synchronized Span add(int messages) {
    current.open += messages;
    return current;
  }

  synchronized void flush(SendFuture future) {
    flushes.add(new Flush(current, future, Thread.currentThread().equals(listening)));
    current = new Span();
    completeFlushes();
  }

  synchronized void settle(Span span, long firstIndex, int count, @Nullable SendException failure) {
    span.open -= count;
    if (failure == null) {
      confirmed += count;
    } else {
      failed += count;
      if (span.firstFailure == null) {
        span.firstFailure = failure;
      }
      FailureListener told = listener;
      if (told != null) {
        tellings.execute(() -> tell(() -> told.failed(firstIndex, count, failure)));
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

  private void tell(Runnable telling) {
    listening = Thread.currentThread();
    try {
      telling.run();
    } finally {
      listening = null;
    }
  }

  private void completeFlushes() {
    while (!flushes.isEmpty() && flushes.element().span().open == 0) {
      Flush done = flushes.remove();
      Runnable decide = () -> done.future().decide(done.span().firstFailure, callbacks);
      if (done.byListener() || tellings.backlog() == 0) {
        decide.run();
      } else {
        tellings.execute(decide);
      }
    }
  }
}
