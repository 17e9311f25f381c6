package dev.tactus.internal.input;

import java.math.BigDecimal;
import java.time.Duration;

/** Checks the numbers and durations that the application gives. */
public final class Preconditions {
  private Preconditions() {}

  public static long within(String name, long value, long min, long max) {
    if (value < min || value > max) {
      throw new IllegalArgumentException(
          name + " must be from " + min + " to " + max + ", but is " + value);
    }
    return value;
  }

  public static Duration positive(String what, Duration value) {
    if (value.isNegative() || value.isZero()) {
      throw new IllegalArgumentException(what + " must be above zero, but is " + format(value));
    }
    return value;
  }

  public static Duration notNegative(String what, Duration value) {
    if (value.isNegative()) {
      throw new IllegalArgumentException(what + " must be zero or more, but is " + format(value));
    }
    return value;
  }

  public static Duration atLeastMs(String what, Duration value, int minMs) {
    if (value.compareTo(Duration.ofMillis(minMs)) < 0) {
      throw new IllegalArgumentException(
          what + " must be at least " + minMs + " ms, but is " + format(value));
    }
    return value;
  }

  public static String format(Duration value) {
    BigDecimal seconds =
        BigDecimal.valueOf(value.getSeconds()).add(BigDecimal.valueOf(value.getNano(), 9));
    return seconds.stripTrailingZeros().toPlainString() + " s";
  }
}
