package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.protocol.api.Time;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The sends of one line that are stored, and whose futures wait for the peer. */
final class Callers {
  /** One message of a submission. */
  record Caller(long position, long cost, Submission submission, int index) {
    /** For the I/O thread. */
    void tell(@Nullable SendException failure) {
      submission.settle(index, index + 1, failure);
    }
  }

  private final TreeMap<Long, Caller> byPosition = new TreeMap<>();

  /** Those whose deadline is the store's to watch, since the endpoint does not have them yet. */
  private final TreeSet<Caller> byDeadline =
      new TreeSet<>(
          Comparator.<Caller>comparingLong(caller -> caller.submission.deadlineNs)
              .thenComparingLong(Caller::position));

  void add(Caller caller) {
    byPosition.put(caller.position, caller);
    if (caller.submission.deadlineNs != Time.NEVER) {
      byDeadline.add(caller);
    }
  }

  boolean isEmpty() {
    return byPosition.isEmpty();
  }

  @Nullable Caller remove(long position) {
    Caller caller = byPosition.remove(position);
    if (caller != null) {
      byDeadline.remove(caller);
    }
    return caller;
  }

  List<Caller> removeAll() {
    List<Caller> all = List.copyOf(byPosition.values());
    byPosition.clear();
    byDeadline.clear();
    return all;
  }

  /** Returns the caller of a message that the endpoint gets, if it has one. */
  @Nullable Caller onSent(long position) {
    Caller caller = byPosition.get(position);
    if (caller != null) {
      byDeadline.remove(caller);
    }
    return caller;
  }

  long dueNs() {
    return byDeadline.isEmpty() ? Time.NEVER : byDeadline.first().submission.deadlineNs;
  }

  /** Removes the caller that {@link #dueNs} spoke of. */
  Caller removeDue() {
    return Objects.requireNonNull(remove(byDeadline.first().position));
  }
}
