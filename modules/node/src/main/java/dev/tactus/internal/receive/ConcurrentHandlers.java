package dev.tactus.internal.receive;

import dev.tactus.internal.threads.WorkerPool;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Runs one subscription's handler on up to so many threads. Each takes one message at a time, from
 * the streams in turn.
 *
 * <p>Threads: the {@link Dispatcher}'s lock guards it, and is not held while a handler runs. One
 * thread is started at a time, and starts the next if it leaves messages behind. So quick handlers
 * wake few threads, and slow ones all that they may.
 */
final class ConcurrentHandlers {
  private final Dispatcher dispatcher;
  private final HandlerSubscription subscription;
  private final WorkerPool pool;
  private final int limit;
  private final Queue<ChannelQueue> ready = new ArrayDeque<>();
  private int running;
  private boolean starting;

  ConcurrentHandlers(
      Dispatcher dispatcher, HandlerSubscription subscription, WorkerPool pool, int limit) {
    this.dispatcher = dispatcher;
    this.subscription = subscription;
    this.pool = pool;
    this.limit = limit;
  }

  /** Takes a stream that has messages. The caller holds the lock. */
  void add(ChannelQueue stream) {
    ready.add(stream);
    startIfNeeded();
  }

  /** Gives all streams back, to be dispatched anew. The caller holds the lock. */
  void returnStreams() {
    List<ChannelQueue> streams = List.copyOf(ready);
    ready.clear();
    streams.forEach(dispatcher::dispatch);
  }

  private void startIfNeeded() {
    if (!starting && running < limit && !ready.isEmpty()) {
      starting = true;
      running++;
      dispatcher.onHandlerThreadStarted();
      pool.execute(this::work);
    }
  }

  /**
   * Returns the next stream, and passes on those that a narrower subscription has since selected.
   */
  private @Nullable ChannelQueue pollOwn() {
    ChannelQueue stream = ready.poll();
    while (stream != null && !subscription.equals(dispatcher.subscriptionFor(stream))) {
      dispatcher.dispatch(stream);
      stream = ready.poll();
    }
    return stream;
  }

  private void work() {
    for (InboundBatch message = next(null); message != null; message = next(message)) {
      subscription.handle(message);
    }
  }

  /** Returns this thread's next message after the one that it has finished, or ends its turn. */
  private @Nullable InboundBatch next(@Nullable InboundBatch finished) {
    synchronized (dispatcher) {
      if (finished == null) {
        starting = false;
      } else if (finished.hasNext()) {
        dispatcher.putBack(finished);
      }
      ChannelQueue stream = finished != null && pool.isSaturated() ? null : pollOwn();
      if (stream == null) {
        running--;
        startIfNeeded();
        dispatcher.onHandlerThreadEnded();
        return null;
      }
      InboundBatch message = stream.head().takeAlone();
      stream.removeHeadIfConsumed();
      dispatcher.dispatch(stream);
      startIfNeeded();
      return message;
    }
  }
}
