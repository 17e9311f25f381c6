package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.protocol.api.ExpiryQueue;
import dev.tactus.protocol.wire.RangeSet;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One queue's stored submissions whose futures wait for the peer. */
final class AwaitedSends {
  /** The messages of a submission between two positions. */
  record Part(Submission submission, long from, long to) {
    /** For the I/O thread. */
    void settle(@Nullable SendException failure) {
      long first = submission.position;
      submission.settle((int) (from - first), (int) (to - first), failure);
    }
  }

  private final TreeMap<Long, Submission> byPosition = new TreeMap<>();
  private final RangeSet open = new RangeSet();

  /**
   * Those whose deadline is the store's to watch, since the endpoint does not have them all yet.
   */
  private final ExpiryQueue<Submission> unsent = Submission.newExpiryQueue();

  void add(Submission submission) {
    byPosition.put(submission.position, submission);
    open.add(submission.position, submission.position + submission.count);
    unsent.add(submission);
  }

  boolean isEmpty() {
    return open.isEmpty();
  }

  @Nullable Submission find(long position) {
    return open.contains(position) ? byPosition.floorEntry(position).getValue() : null;
  }

  /** Removes and returns the awaited messages between two positions. */
  List<Part> remove(long from, long to) {
    List<Part> parts = new ArrayList<>();
    for (long at = open.nextPresent(from); at < to; at = open.nextPresent(at)) {
      Submission submission = byPosition.floorEntry(at).getValue();
      long end = submission.position + submission.count;
      Part part = new Part(submission, at, Math.min(Math.min(to, end), open.nextAbsent(at)));
      parts.add(part);
      open.remove(part.from, part.to);
      if (!open.intersects(submission.position, end)) {
        byPosition.remove(submission.position);
        unsent.remove(submission);
      }
    }
    return parts;
  }

  /** Returns the submission of a batch that the endpoint gets, if it is awaited. */
  @Nullable Submission onSent(StoredBatch batch) {
    Submission submission = find(batch.position(0));
    long end = batch.position(batch.payloads().count());
    if (submission != null && end == submission.position + submission.count) {
      unsent.remove(submission);
    }
    return submission;
  }

  long nextDeadlineNs() {
    return unsent.nextDeadlineNs();
  }

  /** Returns, once, a submission whose deadline has passed before all of it was sent. */
  @Nullable Submission pollExpired(long nowNs) {
    if (!unsent.hasExpired(nowNs)) {
      return null;
    }
    Submission late = unsent.first();
    unsent.remove(late);
    return late;
  }
}
