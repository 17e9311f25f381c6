package dev.tactus.internal.send;

import dev.tactus.BulkSender.FailureListener;
import dev.tactus.SendException;
import dev.tactus.internal.threads.Serial;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Counts the outcomes of a bulk sender's messages, and completes its flushes in order. */
final class Tally {
  /** The messages between two flushes. */
  static final class Span {
    private long open;
    private @Nullable SendException firstFailure;
  }

  private record Flush(Span span, SendFuture future) {}

  private final Queue<Flush> flushes = new ArrayDeque<>();
  private final Serial callbacks;
  private Span current = new Span();
  private @Nullable FailureListener listener;
  private long confirmed;
  private long failed;

  Tally(Serial callbacks) {
    this.callbacks = callbacks;
  }

  synchronized Span add(int messages) {
    current.open += messages;
    return current;
  }

  synchronized void flush(SendFuture future) {
    flushes.add(new Flush(current, future));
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
        callbacks.execute(() -> told.failed(firstIndex, count, failure));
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

  private void completeFlushes() {
    while (!flushes.isEmpty() && flushes.element().span().open == 0) {
      Flush done = flushes.remove();
      done.future().decide(done.span().firstFailure, callbacks);
    }
  }
}
