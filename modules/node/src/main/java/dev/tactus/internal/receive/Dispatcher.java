package dev.tactus.internal.receive;

import dev.tactus.PendingMessage;
import dev.tactus.Source;
import dev.tactus.Subscription;
import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.observe.Observations;
import dev.tactus.internal.spi.Confirmer;
import dev.tactus.internal.spi.InboundSink;
import dev.tactus.internal.threads.WorkerPool;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Time;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The receiving half of a node. It sorts deliveries into streams, and gives each stream to the
 * narrowest subscription that selects it. A stream without one is parked, for a pull or for the
 * consumers of the {@link LeaseTable}. Flow control bounds the queues, since nothing in them is
 * confirmed yet.
 *
 * <p>Threads: deliveries come from the I/O thread or the store's. A stream with a subscription is
 * handed to one thread of the handler pool, or to the I/O thread if it asked for that, and stays
 * there while it has messages, unless the subscription has {@link ConcurrentHandlers}. This
 * object's monitor guards all state, including the streams. It is taken once for a batch, and is
 * never held while a handler runs. Pulls wait on it.
 */
public final class Dispatcher implements InboundSink {
  /** How often parked streams are searched for expired messages, and demand is updated. */
  private static final long SWEEP_INTERVAL_NS = Time.SECOND;

  private final IoScheduler scheduler;
  private final WorkerPool handlers;
  private final Consumer<Boolean> demandListener;
  private final Map<ChannelFilter, HandlerSubscription> subscriptions = new HashMap<>();
  private final Map<ChannelFilter, ChannelQueue> streams = new HashMap<>();
  private final FilterIndex<ChannelQueue> parked = new FilterIndex<>();
  private @Nullable LeaseTable leases;
  private int activeThreads;
  private int activePulls;
  private boolean hasDemand;
  private boolean wantsReplies;
  private boolean sweepScheduled;
  private boolean stopped;

  /** For the I/O thread alone. */
  private boolean inIoHandler;

  /** The listener learns, on the I/O thread, whether the application wants messages. */
  public Dispatcher(IoScheduler scheduler, WorkerPool handlers, Consumer<Boolean> demandListener) {
    this.scheduler = scheduler;
    this.handlers = handlers;
    this.demandListener = demandListener;
  }

  /** Has messages requested from now on, since calls wait for replies. */
  public synchronized void wantReplies() {
    wantsReplies = true;
    updateDemand();
  }

  public Source source(Observations observations) {
    return new FilteredSource(this, scheduler, observations, ChannelFilter.ALL, false, 0);
  }

  @Override
  public synchronized void deliver(Delivery delivery, Confirmer confirmer) {
    // Only the lease table reports ages, so nobody else pays for reading the clock.
    long arrivedNs = leases == null ? 0 : NanoClock.nowNs();
    add(new InboundBatch(delivery, confirmer, arrivedNs));
  }

  /** Frees the credit of a parked stream's withdrawn messages. Others are dropped in their turn. */
  public synchronized void onWithdrawn(Delivery.Origin origin) {
    ChannelQueue stream = streams.get(new ChannelFilter(origin.sender(), origin.channel()));
    if (stream != null && stream.parked && stream.dropExpired()) {
      dispatch(stream);
    }
  }

  /** Dispatches nothing more. Handlers that are running finish their message. */
  public synchronized void stop() {
    stopped = true;
    List<HandlerSubscription> ended = List.copyOf(subscriptions.values());
    subscriptions.clear();
    ended.forEach(HandlerSubscription::cancel);
    ended.forEach(HandlerSubscription::returnStreams);
    notifyAll();
  }

  /** Whether it was told to stop, and the last handler has returned. */
  public synchronized boolean isStopped() {
    return stopped && activeThreads == 0;
  }

  /** Whether the calling thread is running a handler. */
  public boolean isInHandler() {
    return handlers.ownsCurrentThread() || (scheduler.isIoThread() && inIoHandler);
  }

  /** A concurrency of 0 gives each stream one thread, and keeps its order. */
  synchronized Subscription subscribe(
      ChannelFilter filter, HandlerSubscription subscription, int concurrency) {
    checkOpen();
    if (concurrency > 0) {
      subscription.concurrent = new ConcurrentHandlers(this, subscription, handlers, concurrency);
    }
    if (subscriptions.putIfAbsent(filter, subscription) != null) {
      throw new IllegalStateException(
          filter.describe() + " has a subscription already; close that one first");
    }
    allParked(filter).forEach(this::requeue);
    updateDemand();
    return () -> unsubscribe(filter, subscription);
  }

  /** From here on the parked streams belong to the table's consumers, and pulls get nothing. */
  synchronized void leaseTo(LeaseTable table) {
    checkOpen();
    leases = table;
    allParked(ChannelFilter.ALL).forEach(table::onParked);
    updateDemand();
  }

  synchronized @Nullable PendingMessage pull(ChannelFilter filter, long waitNs)
      throws InterruptedException {
    long endNs = NanoClock.nowNs() + waitNs;
    activePulls++;
    updateDemand();
    try {
      while (!stopped) {
        PendingMessage message = leases == null ? pollParked(filter) : null;
        long leftNs = endNs - NanoClock.nowNs();
        if (message != null || leftNs <= 0) {
          return message;
        }
        TimeUnit.NANOSECONDS.timedWait(this, leftNs);
      }
      return null;
    } finally {
      activePulls--;
      // Demand outlasts the pull, or one that does not wait would never get a message requested.
      scheduleSweep();
    }
  }

  synchronized int countParked(ChannelFilter filter) {
    return parked.get(filter).size();
  }

  synchronized @Nullable ChannelQueue firstParked(ChannelFilter filter) {
    return parked.first(filter);
  }

  synchronized List<ChannelQueue> allParked(ChannelFilter filter) {
    return List.copyOf(parked.get(filter));
  }

  /**
   * Hands a stream that no handler has to its subscription, or parks it behind all others, or
   * forgets it if nothing is left. The caller holds the lock.
   */
  void requeue(ChannelQueue stream) {
    if (stream.parked) {
      stream.parked = false;
      parked.remove(stream.filters, stream);
    }
    if (stream.isEmpty()) {
      if (!stream.isLeased()) {
        streams.remove(stream.key);
      }
      return;
    }
    HandlerSubscription subscription = subscriptionFor(stream);
    if (subscription == null) {
      park(stream);
      return;
    }
    if (subscription.concurrent != null) {
      subscription.concurrent.add(stream);
      return;
    }
    onHandlerThreadStarted();
    InboundBatch first = stream.head();
    if (subscription.onIoThread) {
      scheduler.execute(() -> serveOnIoThread(stream, subscription, first));
    } else {
      handlers.execute(() -> serve(stream, subscription, first));
    }
  }

  /** Frees the credit of messages that expired while parked. The caller holds the lock. */
  void dropExpired() {
    for (ChannelQueue stream : allParked(ChannelFilter.ALL)) {
      if (stream.dropExpired()) {
        dispatch(stream);
      } else if (stream.mayExpire()) {
        scheduleSweep();
      }
    }
  }

  private synchronized void unsubscribe(ChannelFilter filter, HandlerSubscription subscription) {
    subscription.cancel();
    if (subscriptions.remove(filter, subscription)) {
      subscription.returnStreams();
      updateDemand();
    }
  }

  /** Queues a message again that a concurrent handler has left, after any backoff. */
  void putBack(InboundBatch message) {
    long backoffNs = message.takeBackoffNs();
    scheduler.executeAfter(backoffNs == Time.NEVER ? 0 : backoffNs, () -> add(message));
  }

  /** The caller holds the lock. */
  void onHandlerThreadStarted() {
    activeThreads++;
  }

  /** The caller holds the lock. */
  void onHandlerThreadEnded() {
    if (--activeThreads == 0 && stopped) {
      // Wakes the I/O thread, where the shutdown checks for this at the end of each cycle.
      scheduler.execute(() -> {});
    }
  }

  private synchronized void add(InboundBatch batch) {
    if (stopped) {
      return;
    }
    Delivery.Origin origin = batch.delivery.origin();
    ChannelQueue stream =
        streams.computeIfAbsent(
            new ChannelFilter(origin.sender(), origin.channel()), ChannelQueue::new);
    if (stream.add(batch)) {
      dispatch(stream);
    }
  }

  /**
   * Requeues a stream, and tells the lease table if that has parked it. The caller holds the lock.
   */
  void dispatch(ChannelQueue stream) {
    requeue(stream);
    if (leases != null && stream.parked && !stopped) {
      leases.onParked(stream);
    }
  }

  private void park(ChannelQueue stream) {
    stream.parked = true;
    parked.add(stream.filters, stream);
    if (stream.mayExpire()) {
      scheduleSweep();
    }
    if (activePulls > 0) {
      notifyAll();
    }
  }

  /** A stream stays with the lease table until all that was leased from it is settled. */
  @Nullable HandlerSubscription subscriptionFor(ChannelQueue stream) {
    if (stream.isLeased() || stream.firstWaiting() != null) {
      return null;
    }
    for (ChannelFilter filter : stream.filters) {
      HandlerSubscription subscription = subscriptions.get(filter);
      if (subscription != null) {
        return subscription;
      }
    }
    return null;
  }

  private void serveOnIoThread(
      ChannelQueue stream, HandlerSubscription subscription, InboundBatch first) {
    inIoHandler = true;
    serve(stream, subscription, first);
    inIoHandler = false;
  }

  private void serve(ChannelQueue stream, HandlerSubscription subscription, InboundBatch first) {
    for (InboundBatch batch = first; batch != null; batch = nextBatch(stream, subscription)) {
      subscription.handle(batch);
    }
  }

  /** Returns the stream's next batch for this thread, or takes the stream from it. */
  private synchronized @Nullable InboundBatch nextBatch(
      ChannelQueue stream, HandlerSubscription subscription) {
    long backoffNs = stream.head().takeBackoffNs();
    stream.removeHeadIfConsumed();
    boolean mustYield =
        backoffNs != Time.NEVER || (!subscription.onIoThread && handlers.isSaturated());
    if (!stream.isEmpty() && !mustYield && subscriptionFor(stream) == subscription) {
      return stream.head();
    }

    if (backoffNs == Time.NEVER) {
      dispatch(stream);
    } else {
      scheduler.executeAfter(backoffNs, () -> retry(stream));
    }
    onHandlerThreadEnded();
    return null;
  }

  private synchronized void retry(ChannelQueue stream) {
    if (!stopped) {
      dispatch(stream);
    }
  }

  private @Nullable PendingMessage pollParked(ChannelFilter filter) {
    for (ChannelQueue stream = parked.first(filter);
        stream != null;
        stream = parked.first(filter)) {
      stream.dropExpired();
      if (!stream.isEmpty()) {
        PendingMessage message = new UnconfirmedMessage(stream.head(), stream.head().take());
        stream.removeHeadIfConsumed();
        requeue(stream);
        return message;
      }
      requeue(stream);
    }
    return null;
  }

  private void scheduleSweep() {
    if (!sweepScheduled && !stopped) {
      sweepScheduled = true;
      scheduler.executeAfter(SWEEP_INTERVAL_NS, this::sweep);
    }
  }

  private synchronized void sweep() {
    sweepScheduled = false;
    if (!stopped) {
      dropExpired();
      updateDemand();
    }
  }

  private void updateDemand() {
    boolean wanted = wantsReplies || activePulls > 0 || leases != null || !subscriptions.isEmpty();
    if (wanted != hasDemand && !stopped) {
      hasDemand = wanted;
      scheduler.execute(() -> demandListener.accept(wanted));
    }
  }

  private void checkOpen() {
    if (stopped) {
      throw new IllegalStateException("the node is closed");
    }
  }
}
