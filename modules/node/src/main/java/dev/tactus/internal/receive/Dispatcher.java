package dev.tactus.internal.receive;

import dev.tactus.PendingMessage;
import dev.tactus.Source;
import dev.tactus.Subscription;
import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.Inbox;
import dev.tactus.internal.spi.Verdicts;
import dev.tactus.internal.threads.WorkerPool;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Time;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The receiving half of a node: sorts deliveries into streams, and gives each stream a thread for
 * as long as it has messages and a subscriber. Its lock is taken once for a batch, and is never
 * held while a handler runs. The credit that the endpoint grants bounds its queues.
 */
public final class Dispatcher implements Inbox {
  /** How often parked streams are searched for expired messages, and demand is reconsidered. */
  private static final long TIDY_NS = Time.SECOND;

  private final IoScheduler turns;
  private final WorkerPool handlers;
  private final Consumer<Boolean> demand;
  private final Map<StreamFilter, HandlerSubscription> subscribers = new HashMap<>();
  private final Map<StreamFilter, StreamQueue> streams = new HashMap<>();
  private final FilterIndex parking = new FilterIndex();
  private int served;
  private int pulls;
  private boolean demanding;
  private boolean tidyComing;
  private boolean stopped;
  private boolean inIoHandler;

  /** Tells {@code demand}, on the I/O thread, whether the application subscribes or pulls. */
  public Dispatcher(IoScheduler turns, WorkerPool handlers, Consumer<Boolean> demand) {
    this.turns = turns;
    this.handlers = handlers;
    this.demand = demand;
  }

  public Source source() {
    return new FilteredSource(this, turns, StreamFilter.ALL, false);
  }

  @Override
  public synchronized void deliver(Delivery delivery, Verdicts verdicts) {
    if (stopped) {
      return;
    }
    StreamFilter key = new StreamFilter(delivery.origin().sender(), delivery.origin().channel());
    StreamQueue stream = streams.computeIfAbsent(key, StreamQueue::new);
    stream.batches.add(new InboundBatch(delivery, verdicts));
    if (stream.batches.size() == 1) {
      place(stream);
    }
  }

  /** Hands out nothing more. Handlers that are running finish their message. */
  public synchronized void stop() {
    stopped = true;
    subscribers.values().forEach(HandlerSubscription::end);
    subscribers.clear();
    notifyAll();
  }

  /** Whether it was told to stop, and the last handler has returned. */
  public synchronized boolean isStopped() {
    return stopped && served == 0;
  }

  /** Whether the calling thread is running a handler. */
  public boolean isInHandler() {
    return handlers.ownsCurrentThread() || (turns.isIoThread() && inIoHandler);
  }

  synchronized Subscription subscribe(StreamFilter filter, HandlerSubscription subscriber) {
    if (stopped) {
      throw new IllegalStateException("the node is closed");
    }
    if (subscribers.putIfAbsent(filter, subscriber) != null) {
      throw new IllegalStateException(
          filter.describe() + " has a subscription already; close that one first");
    }
    for (StreamQueue stream : parking.all(filter)) {
      parking.remove(stream);
      place(stream);
    }
    announceDemand();
    return () -> unsubscribe(filter, subscriber);
  }

  synchronized @Nullable PendingMessage pull(StreamFilter filter, long waitNs)
      throws InterruptedException {
    long endNs = NanoClock.nowNs() + waitNs;
    pulls++;
    announceDemand();
    try {
      while (!stopped) {
        PendingMessage message = takeParked(filter);
        long leftNs = endNs - NanoClock.nowNs();
        if (message != null || leftNs <= 0) {
          return message;
        }
        TimeUnit.NANOSECONDS.timedWait(this, leftNs);
      }
      return null;
    } finally {
      pulls--;
      // Demand outlasts the pull, or one that does not wait would never get a message requested.
      tidyLater();
    }
  }

  private synchronized void unsubscribe(StreamFilter filter, HandlerSubscription subscriber) {
    subscriber.end();
    if (subscribers.remove(filter, subscriber)) {
      announceDemand();
    }
  }

  /** Finds a place for a stream that is neither served nor parked. */
  private void place(StreamQueue stream) {
    if (stream.batches.isEmpty()) {
      streams.remove(stream.key);
      return;
    }
    HandlerSubscription subscriber = subscriberOf(stream);
    if (subscriber == null) {
      parking.add(stream);
      if (stream.batches.element().delivery.deadlineNs() != Time.NEVER) {
        tidyLater();
      }
      if (pulls > 0) {
        notifyAll();
      }
    } else {
      served++;
      InboundBatch first = stream.batches.element();
      if (subscriber.onIoThread) {
        turns.execute(() -> serveOnIoThread(stream, subscriber, first));
      } else {
        handlers.execute(() -> serve(stream, subscriber, first));
      }
    }
  }

  private @Nullable HandlerSubscription subscriberOf(StreamQueue stream) {
    for (StreamFilter filter : stream.key.andWider()) {
      HandlerSubscription subscriber = subscribers.get(filter);
      if (subscriber != null) {
        return subscriber;
      }
    }
    return null;
  }

  private void serveOnIoThread(
      StreamQueue stream, HandlerSubscription subscriber, InboundBatch first) {
    inIoHandler = true;
    serve(stream, subscriber, first);
    inIoHandler = false;
  }

  private void serve(StreamQueue stream, HandlerSubscription subscriber, InboundBatch first) {
    for (InboundBatch batch = first; batch != null; batch = nextBatch(stream, subscriber)) {
      subscriber.serve(batch);
    }
  }

  /** Returns the stream's next batch for this thread, or gives the stream up. */
  private synchronized @Nullable InboundBatch nextBatch(
      StreamQueue stream, HandlerSubscription subscriber) {
    long pauseNs = stream.batches.element().takePauseNs();
    if (!stream.batches.element().hasNext()) {
      stream.batches.remove();
    }
    boolean makeWay = pauseNs != Time.NEVER || (!subscriber.onIoThread && handlers.isCrowded());
    if (!stream.batches.isEmpty() && !makeWay && subscriberOf(stream) == subscriber) {
      return stream.batches.element();
    }
    served--;
    if (pauseNs == Time.NEVER) {
      place(stream);
    } else {
      turns.executeAfter(pauseNs, () -> resume(stream));
    }
    if (stopped && served == 0) {
      // The drain looks again at the end of each turn.
      turns.execute(() -> {});
    }
    return null;
  }

  private synchronized void resume(StreamQueue stream) {
    if (!stopped) {
      place(stream);
    }
  }

  private @Nullable PendingMessage takeParked(StreamFilter filter) {
    for (StreamQueue stream = parking.first(filter);
        stream != null;
        stream = parking.first(filter)) {
      parking.remove(stream);
      dropExpired(stream);
      InboundBatch batch = stream.batches.peek();
      PendingMessage message = batch == null ? null : new UnconfirmedMessage(batch, batch.take());
      if (batch != null && !batch.hasNext()) {
        stream.batches.remove();
      }
      place(stream);
      if (message != null) {
        return message;
      }
    }
    return null;
  }

  private static void dropExpired(StreamQueue stream) {
    while (!stream.batches.isEmpty() && stream.batches.element().expireIfDue()) {
      stream.batches.remove();
    }
  }

  private void tidyLater() {
    if (!tidyComing && !stopped) {
      tidyComing = true;
      turns.executeAfter(TIDY_NS, this::tidy);
    }
  }

  /** Frees the credit of messages that expired with nobody to take them. */
  private synchronized void tidy() {
    tidyComing = false;
    if (stopped) {
      return;
    }
    for (StreamQueue stream : parking.all(StreamFilter.ALL)) {
      if (stream.batches.element().delivery.deadlineNs() != Time.NEVER) {
        parking.remove(stream);
        dropExpired(stream);
        place(stream);
      }
    }
    announceDemand();
  }

  private void announceDemand() {
    boolean wanted = pulls > 0 || !subscribers.isEmpty();
    if (wanted != demanding && !stopped) {
      demanding = wanted;
      turns.execute(() -> demand.accept(wanted));
    }
  }
}
