package dev.tactus.sim.world;

import java.util.PriorityQueue;

/**
 * The virtual clock and its queue of events. Events due at the same time run in the order in which
 * they were scheduled.
 */
final class EventQueue {
  private record Entry(long atNs, long order, Runnable action) implements Comparable<Entry> {
    @Override
    public int compareTo(Entry other) {
      return atNs != other.atNs ? Long.compare(atNs, other.atNs) : Long.compare(order, other.order);
    }
  }

  private final PriorityQueue<Entry> entries = new PriorityQueue<>();
  private long nowNs;
  private long added;

  long nowNs() {
    return nowNs;
  }

  void schedule(long atNs, Runnable action) {
    entries.add(new Entry(Math.max(atNs, nowNs), added++, action));
  }

  /** Runs the next event, or moves the clock to {@code limitNs} if nothing is due by then. */
  boolean step(long limitNs) {
    Entry next = entries.peek();
    if (next == null || next.atNs > limitNs) {
      nowNs = Math.max(nowNs, limitNs);
      return false;
    }
    entries.poll();
    nowNs = next.atNs;
    next.action.run();
    return true;
  }
}
