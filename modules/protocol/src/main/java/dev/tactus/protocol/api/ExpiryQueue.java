package dev.tactus.protocol.api;

import java.util.Comparator;
import java.util.NoSuchElementException;
import java.util.TreeSet;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The rule for expiry, and a queue of items in the order in which they expire by it. An item with
 * no deadline is not stored. Not thread-safe.
 */
public final class ExpiryQueue<T> {
  private final ToLongFunction<T> deadlineNs;
  private final ToLongFunction<T> order;

  /** Absent until an item has a deadline, as most never do. */
  private @Nullable TreeSet<T> items;

  /**
   * Makes an empty queue. Neither value may change while an item is queued.
   *
   * @param deadlineNs an item's deadline, or {@link Time#NEVER}
   * @param order a number that is unique to the item, and orders those with equal deadlines
   */
  public ExpiryQueue(ToLongFunction<T> deadlineNs, ToLongFunction<T> order) {
    this.deadlineNs = deadlineNs;
    this.order = order;
  }

  /** A message has expired from the very moment of its deadline. */
  public static boolean isExpired(long deadlineNs, long nowNs) {
    return deadlineNs <= nowNs;
  }

  public void add(T item) {
    if (deadlineNs.applyAsLong(item) == Time.NEVER) {
      return;
    }
    if (items == null) {
      items = new TreeSet<>(Comparator.comparingLong(deadlineNs).thenComparingLong(order));
    }
    items.add(item);
  }

  public void remove(T item) {
    if (items != null) {
      items.remove(item);
    }
  }

  public void clear() {
    items = null;
  }

  /** Returns the earliest deadline, or {@link Time#NEVER} if the queue is empty. */
  public long nextDeadlineNs() {
    return items == null || items.isEmpty() ? Time.NEVER : deadlineNs.applyAsLong(items.first());
  }

  public boolean hasExpired(long nowNs) {
    return items != null && !items.isEmpty() && isExpired(nextDeadlineNs(), nowNs);
  }

  /** Returns the item with the earliest deadline, and leaves it queued. */
  public T first() {
    if (items == null) {
      throw new NoSuchElementException();
    }
    return items.first();
  }
}
