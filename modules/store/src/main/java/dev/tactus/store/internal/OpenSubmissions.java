package dev.tactus.store.internal;

import dev.tactus.SendException.Reason;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.protocol.api.ExpiryQueue;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The submissions that have no outcome yet. They are kept apart from the writer, so that they can
 * end while it waits for the disk.
 *
 * <p>Threads: the I/O thread owns it, and hands new submissions to the writer in {@code queued},
 * under this object's monitor.
 */
final class OpenSubmissions {
  private final Set<Submission> open = new LinkedHashSet<>();
  private final ExpiryQueue<Submission> byDeadline = Submission.newExpiryQueue();
  private long submitted;

  /** Those that the writer has not seen. One that ends leaves, so a stall piles nothing up. */
  private Set<Submission> queued = new LinkedHashSet<>();

  private boolean writerNotified;

  /** Queues a batch, and returns whether the writer must be told to take the queue. */
  synchronized boolean add(OutboundBatch batch) {
    Submission submission = new Submission(batch, submitted++, this::remove);
    open.add(submission);
    byDeadline.add(submission);
    queued.add(submission);
    boolean first = !writerNotified;
    writerNotified = true;
    return first;
  }

  synchronized Set<Submission> takeQueued() {
    Set<Submission> taken = queued;
    queued = new LinkedHashSet<>();
    writerNotified = false;
    return taken;
  }

  /** Fails the sends whose deadline is this early. */
  void expireUpTo(long deadlineNs, String detail) {
    while (byDeadline.hasExpired(deadlineNs)) {
      byDeadline.first().abandon(Reason.EXPIRED, detail);
    }
  }

  void closeAll(String detail) {
    List.copyOf(open).forEach(submission -> submission.abandon(Reason.CLOSED, detail));
  }

  private synchronized void remove(Submission submission) {
    open.remove(submission);
    byDeadline.remove(submission);
    queued.remove(submission);
  }
}
