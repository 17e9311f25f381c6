package dev.tactus.protocol.rig;

import java.lang.management.ManagementFactory;

/** Measures what stays reachable. */
public final class Heap {
  private Heap() {}

  public static long usedBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
