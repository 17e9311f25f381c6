package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.protocol.api.ExpiryQueue;
import java.util.List;
import java.util.TreeMap;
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
  private final ExpiryQueue<Caller> byDeadline =
      new ExpiryQueue<>(caller -> caller.submission.deadlineNs, Caller::position);

  void add(Caller caller) {
    byPosition.put(caller.position, caller);
    byDeadline.add(caller);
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
    return byDeadline.nextDeadlineNs();
  }

  /** Removes a caller whose deadline has passed, if there is one. */
  @Nullable Caller pollExpired(long nowNs) {
    return byDeadline.hasExpired(nowNs) ? remove(byDeadline.first().position) : null;
  }
}
