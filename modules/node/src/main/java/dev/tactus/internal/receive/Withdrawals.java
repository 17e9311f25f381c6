package dev.tactus.internal.receive;

import dev.tactus.protocol.api.Delivery;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The messages that their senders have withdrawn, until each has its verdict.
 *
 * <p>Threads: the I/O thread changes it, and any thread reads it, without a lock.
 */
public final class Withdrawals {
  private final Map<Delivery.Origin, Set<Long>> sequences = new ConcurrentHashMap<>();

  /** Spares each message a look-up while nothing is withdrawn. */
  private volatile boolean any;

  public void add(Delivery.Origin origin, long sequence) {
    sequences.computeIfAbsent(origin, unused -> ConcurrentHashMap.newKeySet()).add(sequence);
    any = true;
  }

  public boolean contains(Delivery delivery, int index) {
    Set<Long> withdrawn = any ? sequences.get(delivery.origin()) : null;
    return withdrawn != null && withdrawn.contains(delivery.firstSequence() + index);
  }

  /** Forgets the messages from {@code from} up to {@code to}. */
  public void remove(Delivery delivery, int from, int to) {
    Set<Long> withdrawn = any ? sequences.get(delivery.origin()) : null;
    if (withdrawn == null) {
      return;
    }
    for (int i = from; i < to; i++) {
      withdrawn.remove(delivery.firstSequence() + i);
    }
    if (withdrawn.isEmpty()) {
      sequences.remove(delivery.origin());
      any = !sequences.isEmpty();
    }
  }
}
