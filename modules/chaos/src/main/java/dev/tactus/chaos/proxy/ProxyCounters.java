package dev.tactus.chaos.proxy;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The traffic counters of one direction of a proxy.
 *
 * <p>Threads: only the event loop writes, with release stores. Any thread reads, without a lock.
 */
public final class ProxyCounters {
  /** What is counted. */
  public enum Count {
    RECEIVED_BYTES,
    SENT_BYTES,
    RECEIVED_DATAGRAMS,
    SENT_DATAGRAMS,
    /** Dropped by a toxic. */
    DROPPED_DATAGRAMS,
    /** Dropped at a limit or by the operating system, not by a toxic. */
    FAILED_DATAGRAMS
  }

  private final AtomicLongArray counts = new AtomicLongArray(Count.values().length);

  /** Returns a count since the proxy was created. */
  public long get(Count count) {
    return counts.get(count.ordinal());
  }

  void add(Count count, long amount) {
    counts.setRelease(count.ordinal(), counts.getPlain(count.ordinal()) + amount);
  }
}
