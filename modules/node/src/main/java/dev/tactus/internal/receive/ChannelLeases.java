package dev.tactus.internal.receive;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The messages that have left one stream's batches and have no verdict yet. A consumer holds each,
 * or it waits: because its lease ended, or because a consumer passed over it for a later one. The
 * {@link Dispatcher}'s lock guards it.
 */
final class ChannelLeases {
  /** The outstanding leases of one ordering key. */
  private static final class Holding {
    int count;

    /** The consumer that holds them all, if there is just one. */
    @Nullable LeaseConsumer soleHolder;
  }

  private final ChannelFilter stream;
  private final Map<String, Holding> held = new HashMap<>(2);
  private final NavigableMap<Long, Lease> waiting = new TreeMap<>();

  /** For each selector, the order up to which it has declined all that waits. */
  private @Nullable Map<LeaseSelector, Long> declined;

  ChannelLeases(ChannelFilter stream) {
    this.stream = stream;
  }

  int countWaiting() {
    return waiting.size();
  }

  @Nullable Lease firstWaiting() {
    return waitingAfter(-1);
  }

  /** Returns the first waiting message that a selector takes, and drops those that expired. */
  @Nullable Lease firstWaiting(LeaseSelector selector) {
    long from = declined == null ? -1 : declined.getOrDefault(selector, -1L);
    for (Lease next = waitingAfter(from); next != null; next = waitingAfter(next.order)) {
      if (!selector.selects(stream, next.key)) {
        if (declined == null) {
          declined = new WeakHashMap<>();
        }
        declined.put(selector, next.order);
      } else if (!next.dropIfExpired()) {
        return next;
      }
    }
    return null;
  }

  boolean isAnyHeld() {
    return !held.isEmpty();
  }

  boolean isHeld(String key) {
    return held.containsKey(key);
  }

  boolean isAvailable(String key, LeaseConsumer consumer) {
    Holding holding = held.get(key);
    return holding == null || holding.soleHolder == consumer || !consumer.isOrdered();
  }

  void start(Lease lease, LeaseConsumer consumer) {
    detach(lease);
    Holding holding = held.computeIfAbsent(lease.key, key -> new Holding());
    holding.soleHolder = holding.count == 0 || holding.soleHolder == consumer ? consumer : null;
    holding.count++;
    lease.holder = consumer;
  }

  /** Keeps a message that is later than all others here, until a consumer selects it. */
  void passOver(Lease lease) {
    waiting.put(lease.order, lease);
  }

  /** Ends a lease, and queues its message again in its original place. */
  void release(Lease lease) {
    detach(lease);
    lease.released = true;
    waiting.put(lease.order, lease);
    declined = null;
  }

  /** Takes a message from its holder, or else out of the waiting ones. */
  void detach(Lease lease) {
    if (lease.holder != null) {
      lease.holder = null;
      held.computeIfPresent(lease.key, (key, holding) -> --holding.count == 0 ? null : holding);
    } else if (!waiting.isEmpty()) {
      waiting.remove(lease.order);
    }
  }

  private @Nullable Lease waitingAfter(long order) {
    Map.Entry<Long, Lease> next = waiting.isEmpty() ? null : waiting.higherEntry(order);
    return next == null ? null : next.getValue();
  }
}
