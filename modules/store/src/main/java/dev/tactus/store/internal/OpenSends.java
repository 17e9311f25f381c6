package dev.tactus.store.internal;

import dev.tactus.SendException.Reason;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.protocol.api.ExpiryQueue;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The sends that have no outcome yet. They are kept apart from the clerk, so that they can end
 * while it waits for the disk. For the I/O thread, but for {@link #takeQueued}.
 */
final class OpenSends {
  private final Set<Submission> open = new LinkedHashSet<>();
  private final ExpiryQueue<Submission> byDeadline =
      new ExpiryQueue<>(each -> each.deadlineNs, each -> each.number);
  private final Consumer<Submission> forget = this::forget;
  private long submitted;

  /** Those that the clerk has not seen. One that ends leaves, so a stall piles nothing up. */
  private Set<Submission> queued = new LinkedHashSet<>();

  private boolean clerkCalled;

  /** Queues a shipment, and returns whether the clerk must be told to take the queue. */
  boolean add(OutboundBatch shipment) {
    Submission submission = new Submission(shipment, submitted++, forget);
    open.add(submission);
    byDeadline.add(submission);
    synchronized (this) {
      queued.add(submission);
      boolean first = !clerkCalled;
      clerkCalled = true;
      return first;
    }
  }

  synchronized Set<Submission> takeQueued() {
    Set<Submission> taken = queued;
    queued = new LinkedHashSet<>();
    clerkCalled = false;
    return taken;
  }

  /** Fails the sends whose deadline is this early. */
  void expireUpTo(long deadlineNs, String words) {
    while (byDeadline.hasExpired(deadlineNs)) {
      byDeadline.first().abandon(Reason.EXPIRED, words);
    }
  }

  void closeAll(String words) {
    List.copyOf(open).forEach(submission -> submission.abandon(Reason.CLOSED, words));
  }

  private void forget(Submission submission) {
    open.remove(submission);
    byDeadline.remove(submission);
    synchronized (this) {
      queued.remove(submission);
    }
  }
}
