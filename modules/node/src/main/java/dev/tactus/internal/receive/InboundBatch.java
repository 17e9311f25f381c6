package dev.tactus.internal.receive;

import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.Confirmer;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Time;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A delivery while the application handles it. Handled messages are confirmed as one range: when
 * the batch ends, or within a millisecond, in case the handler of a later one is slow.
 *
 * <p>Threads: one handler thread at a time takes messages, and publishes its progress in {@code
 * handled}. Both that thread and a timer on the I/O thread send confirmations, under this object's
 * monitor. While the stream is parked, the {@link Dispatcher}'s lock guards the rest.
 */
final class InboundBatch {
  final Delivery delivery;
  final Confirmer confirmer;

  /** Where its messages end in the delivery. */
  final int count;

  /** When it arrived, or 0 if the node had no {@link LeaseTable} then. */
  final long arrivedNs;

  /** The index of the next message to take. */
  private int next;

  /** Messages from {@code confirmed} up to here are handled, and not yet confirmed. */
  private final AtomicInteger handled = new AtomicInteger();

  private volatile boolean confirmScheduled;
  private int confirmed;

  /** The message on which the handler last threw, how often it did, and the pending backoff. */
  private int failedIndex = -1;

  private int failures;
  private long backoffNs = Time.NEVER;

  InboundBatch(Delivery delivery, Confirmer confirmer, long arrivedNs) {
    this(delivery, confirmer, arrivedNs, 0, delivery.count());
  }

  private InboundBatch(Delivery delivery, Confirmer confirmer, long arrivedNs, int from, int to) {
    this.arrivedNs = arrivedNs;
    this.delivery = delivery;
    this.confirmer = confirmer;
    count = to;
    next = from;
  }

  boolean hasNext() {
    return next < count;
  }

  int nextIndex() {
    return next;
  }

  Map<String, String> nextHeaders() {
    return delivery.hasMetadata() ? new InboundMessage(delivery, next).headers() : Map.of();
  }

  int take() {
    return next++;
  }

  /** Takes the next message as a batch of its own, which keeps the count of its failures. */
  InboundBatch takeAlone() {
    int index = take();
    InboundBatch alone = new InboundBatch(delivery, confirmer, arrivedNs, index, index + 1);
    alone.failedIndex = failedIndex;
    alone.failures = failures;
    return alone;
  }

  boolean isRedelivery(int index) {
    return delivery.possiblySeen() || index == failedIndex;
  }

  /** Puts back the message whose handler just threw. Returns false if it has no attempts left. */
  boolean scheduleRetry() {
    failures = failedIndex == next - 1 ? failures + 1 : 1;
    failedIndex = next - 1;
    backoffNs = delivery.origin().retryPolicy().pauseAfterNs(failures);
    if (isBackingOff()) {
      next--;
      backoffNs = Math.min(backoffNs, delivery.deadlineNs() - NanoClock.nowNs());
    }
    return isBackingOff();
  }

  boolean isBackingOff() {
    return backoffNs != Time.NEVER;
  }

  long takeBackoffNs() {
    long pendingNs = backoffNs;
    backoffNs = Time.NEVER;
    return pendingNs;
  }

  /** Drops the next message if it has expired or was withdrawn, and says whether it did. */
  boolean dropNextIfUnwanted() {
    if (!NanoClock.hasPassed(delivery.deadlineNs()) && !confirmer.isWithdrawn(delivery, next)) {
      return false;
    }
    confirmer.expire(delivery, take());
    skipTaken();
    return true;
  }

  /** Notes that the message just taken is to be confirmed. */
  void markHandled() {
    // A fence for each message would cost more than all the rest of its way.
    handled.setRelease(next);
  }

  /** Has the handled messages confirmed within a millisecond, however long the next one takes. */
  void confirmSoon(IoScheduler scheduler) {
    if (!confirmScheduled && hasNext()) {
      confirmScheduled = true;
      scheduler.executeSoon(() -> confirmAndRecheck(scheduler));
    }
  }

  /**
   * {@link #markHandled} has no fence, so the first pass may miss a message that the second finds.
   */
  private void confirmAndRecheck(IoScheduler scheduler) {
    confirmScheduled = false;
    confirmHandled();
    if (handled.get() < count) {
      scheduler.executeSoon(this::confirmHandled);
    }
  }

  /** Skips the messages taken since the last handled one, which get their verdicts elsewhere. */
  synchronized void skipTaken() {
    confirmHandled();
    confirmed = next;
    handled.setRelease(next);
  }

  synchronized void confirmHandled() {
    int upTo = handled.get();
    if (upTo > confirmed) {
      int from = confirmed;
      confirmed = upTo;
      confirmer.confirm(delivery, from, upTo);
    }
  }
}
