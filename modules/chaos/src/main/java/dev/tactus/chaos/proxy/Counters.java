package dev.tactus.chaos.proxy;

import java.util.concurrent.atomic.AtomicLongArray;

/** What has passed one direction of a proxy. The loop counts, and any thread reads. */
public final class Counters {
  /** What is counted. */
  public enum Count {
    RECEIVED_BYTES,
    SENT_BYTES,
    RECEIVED_DATAGRAMS,
    SENT_DATAGRAMS,
    /** Dropped by a toxic. */
    DROPPED_DATAGRAMS,
    /** Dropped against the user's wishes: at a limit, or refused by the system. */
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
