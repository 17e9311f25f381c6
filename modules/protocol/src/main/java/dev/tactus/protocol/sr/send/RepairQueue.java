package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.LinkEstimates;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Repair packets that wait for their time, and for a link that has nothing else of ours to carry.
 * One is dropped when what it repairs has arrived, or when a retransmission would be as quick.
 */
final class RepairQueue<T> {
  /** Repair may leave this long before the link is idle, as timers are no finer. */
  private static final long IDLE_SLACK_NS = Time.MILLISECOND / 2;

  private final LinkEstimates link;
  private final Predicate<T> obsolete;
  private final PriorityQueue<Entry<T>> entries =
      new PriorityQueue<>(
          1, Comparator.<Entry<T>>comparingLong(Entry::dueNs).thenComparingLong(Entry::order));
  private long added;

  private record Entry<T>(T repair, long dueNs, long staleNs, long order) {}

  RepairQueue(LinkEstimates link, Predicate<T> obsolete) {
    this.link = link;
    this.obsolete = obsolete;
  }

  /** Adds the nth of the repair packets that follow a source packet at this spacing. */
  void add(long sourceNs, T repair, int nth, long spacingNs) {
    long dueNs = sourceNs + nth * spacingNs;
    entries.add(new Entry<>(repair, dueNs, dueNs + link.rtt().probeTimeoutNs(), added++));
  }

  /** Returns the first that is due, whether or not the link is idle. */
  @Nullable T peekDue(long nowNs) {
    return dueNs(nowNs) <= nowNs ? entries.element().repair() : null;
  }

  /** When the first is due, or never. */
  long dueNs(long nowNs) {
    while (!entries.isEmpty()
        && (nowNs > entries.element().staleNs() || obsolete.test(entries.element().repair()))) {
      entries.remove();
    }
    return entries.isEmpty() ? Time.NEVER : entries.element().dueNs();
  }

  /** When a packet that is due at this time may leave. */
  long departureNs(long dueNs) {
    return Math.max(dueNs, link.rate().freeAtNs() - IDLE_SLACK_NS);
  }

  T remove() {
    return entries.remove().repair();
  }

  void clear() {
    entries.clear();
  }
}
