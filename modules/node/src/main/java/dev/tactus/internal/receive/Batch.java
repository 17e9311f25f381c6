package dev.tactus.internal.receive;

import dev.tactus.internal.io.Clock;
import dev.tactus.internal.io.Turns;
import dev.tactus.internal.spi.Verdicts;
import dev.tactus.protocol.api.Delivery;

/**
 * A delivery on its way through the application. Handled messages are confirmed as one range: when
 * the batch ends, or within a millisecond, in case the handler of a later one is slow.
 */
final class Batch {
  final Delivery delivery;
  final Verdicts verdicts;

  /** The next message to take. It belongs to whoever serves the stream. */
  private int next;

  /** Messages from {@code reported} up to here are handled, and not yet confirmed. */
  private volatile int handled;

  private volatile boolean reportComing;
  private int reported;

  Batch(Delivery delivery, Verdicts verdicts) {
    this.delivery = delivery;
    this.verdicts = verdicts;
  }

  boolean hasNext() {
    return next < delivery.count();
  }

  int take() {
    return next++;
  }

  /** Drops the messages that are left if their deadline has passed, and says whether it has. */
  boolean expireIfDue() {
    if (!Clock.hasPassed(delivery.deadlineNs())) {
      return false;
    }
    while (hasNext()) {
      verdicts.expire(delivery, take());
    }
    return true;
  }

  /** Notes that the message just taken is to be confirmed. */
  void markHandled(Turns turns) {
    handled = next;
    if (hasNext() && !reportComing) {
      reportComing = true;
      turns.executeSoon(this::report);
    }
  }

  /** Notes that all messages taken since the last handled one get their verdicts elsewhere. */
  synchronized void skipTaken() {
    report();
    reported = next;
    handled = next;
  }

  synchronized void report() {
    reportComing = false;
    int upTo = handled;
    if (upTo > reported) {
      int from = reported;
      reported = upTo;
      verdicts.confirm(delivery, from, upTo);
    }
  }
}
