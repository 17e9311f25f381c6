package dev.tactus.protocol.rig;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;

/** Measures what stays reachable. */
public final class Heap {
  private Heap() {}

  /** As the collector left it: present usage would count each thread's new allocation buffer. */
  public static long usedBytes() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }
}
