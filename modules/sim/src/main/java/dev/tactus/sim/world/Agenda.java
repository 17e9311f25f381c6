package dev.tactus.sim.world;

import java.util.PriorityQueue;

/** The virtual clock, and what is to happen. Things due together happen in the order given. */
final class Agenda {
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

  void at(long atNs, Runnable action) {
    entries.add(new Entry(Math.max(atNs, nowNs), added++, action));
  }

  /** Does the next thing, or moves the clock to {@code limitNs} if nothing is due by then. */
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
