package dev.tactus.internal.receive;

import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.Verdicts;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.api.Time;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A delivery on its way through the application. Handled messages are confirmed as one range: when
 * the batch ends, or within a millisecond, in case the handler of a later one is slow.
 */
final class InboundBatch {
  final Delivery delivery;
  final Verdicts verdicts;
  final PackedPayloads payloads;
  private final int count;

  /** The next message to take. It belongs to whoever serves the stream. */
  private int next;

  /** Messages from {@code reported} up to here are handled, and not yet confirmed. */
  private final AtomicInteger handled = new AtomicInteger();

  private volatile boolean reportComing;
  private int reported;

  /** The message on which the handler last threw, how often it did, and the pause that is owed. */
  private int failing = -1;

  private int failures;
  private long pauseNs = Time.NEVER;

  InboundBatch(Delivery delivery, Verdicts verdicts) {
    this.delivery = delivery;
    this.verdicts = verdicts;
    payloads = delivery.payloads();
    count = payloads.count();
  }

  boolean hasNext() {
    return next < count;
  }

  int take() {
    return next++;
  }

  boolean isRepeat(int index) {
    return delivery.possiblySeen() || index == failing;
  }

  /** Puts back the message just taken, whose handler threw, unless it has had all its attempts. */
  boolean putBack() {
    failures = failing == next - 1 ? failures + 1 : 1;
    failing = next - 1;
    pauseNs = delivery.origin().retryPolicy().pauseAfterNs(failures);
    if (isPausing()) {
      next--;
      pauseNs = Math.min(pauseNs, delivery.deadlineNs() - NanoClock.nowNs());
    }
    return isPausing();
  }

  boolean isPausing() {
    return pauseNs != Time.NEVER;
  }

  long takePauseNs() {
    long owedNs = pauseNs;
    pauseNs = Time.NEVER;
    return owedNs;
  }

  /** Drops the messages that are left if their deadline has passed, and says whether it has. */
  boolean expireIfDue() {
    if (!NanoClock.hasPassed(delivery.deadlineNs())) {
      return false;
    }
    while (hasNext()) {
      verdicts.expire(delivery, take());
    }
    return true;
  }

  /** Notes that the message just taken is to be confirmed. */
  void markHandled() {
    // A fence for each message would cost more than all the rest of its way.
    handled.setRelease(next);
  }

  /** Makes sure that what is handled gets its confirmation, however long the next one takes. */
  void reportSoon(IoScheduler turns) {
    if (!reportComing && hasNext()) {
      reportComing = true;
      turns.executeSoon(() -> reportTwice(turns));
    }
  }

  /** The second look finds a mark that, for want of a fence, crossed the first. */
  private void reportTwice(IoScheduler turns) {
    reportComing = false;
    report();
    if (handled.get() < count) {
      turns.executeSoon(this::report);
    }
  }

  /** Notes that all messages taken since the last handled one get their verdicts elsewhere. */
  synchronized void skipTaken() {
    report();
    reported = next;
    handled.setRelease(next);
  }

  synchronized void report() {
    int upTo = handled.get();
    if (upTo > reported) {
      int from = reported;
      reported = upTo;
      verdicts.confirm(delivery, from, upTo);
    }
  }
}
