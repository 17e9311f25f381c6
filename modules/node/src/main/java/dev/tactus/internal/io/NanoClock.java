package dev.tactus.internal.io;

import dev.tactus.protocol.api.ExpiryQueue;
import dev.tactus.protocol.api.Time;
import java.time.Duration;

/** The protocol's time. It is monotonic, so a step of the wall clock changes nothing. */
public final class NanoClock {
  private static final long ORIGIN_NS = System.nanoTime();

  /** Longer times are cut to this, so that no sum overflows. */
  private static final Duration CENTURY = Duration.ofDays(36_500);

  private NanoClock() {}

  public static long nowNs() {
    return System.nanoTime() - ORIGIN_NS;
  }

  public static long toNs(Duration duration) {
    if (duration.isNegative()) {
      return 0;
    }
    return (duration.compareTo(CENTURY) > 0 ? CENTURY : duration).toNanos();
  }

  /** Whether a deadline has passed. It reads the clock only if there is one. */
  public static boolean hasPassed(long deadlineNs) {
    return deadlineNs != Time.NEVER && ExpiryQueue.isExpired(deadlineNs, nowNs());
  }
}
