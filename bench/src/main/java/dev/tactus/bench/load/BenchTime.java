package dev.tactus.bench.load;

import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waiting. On Linux, {@link System#nanoTime} is the same clock in every JVM of a machine. */
public final class BenchTime {
  public static final long MS = 1_000_000;
  public static final long SECOND = 1_000 * MS;

  private BenchTime() {}

  public static long ns(double seconds) {
    return Math.round(seconds * SECOND);
  }

  public static void sleep(double seconds) {
    sleepUntil(System.nanoTime() + ns(seconds));
  }

  public static void sleepUntil(long timeNs) {
    for (long left = timeNs - System.nanoTime(); left > 0; left = timeNs - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }

  /** Returns whether the condition came true within the time. */
  public static boolean await(double seconds, BooleanSupplier condition) {
    long endNs = System.nanoTime() + ns(seconds);
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - endNs > 0) {
        return false;
      }
      LockSupport.parkNanos(2 * MS);
    }
    return true;
  }
}
