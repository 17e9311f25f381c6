package dev.tactus.protocol.api;

import java.time.Duration;

/**
 * The protocol's time: nanoseconds on a monotonic clock that starts at or after zero, so that times
 * compare with {@code <}.
 */
public final class Time {
  /** A deadline that never comes. */
  public static final long NEVER = Long.MAX_VALUE;

  /** A moment before any other, near enough to subtract from any time. */
  public static final long LONG_AGO = Long.MIN_VALUE / 4;

  public static final long MICROSECOND = 1_000;
  public static final long MILLISECOND = 1_000_000;
  public static final long SECOND = 1_000_000_000;

  private Time() {}

  public static double toMs(long ns) {
    return ns / (double) MILLISECOND;
  }

  public static long fromMs(double ms) {
    return Math.round(ms * MILLISECOND);
  }

  public static Duration duration(double ms) {
    return Duration.ofNanos(fromMs(ms));
  }
}
