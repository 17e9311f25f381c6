package dev.tactus.internal;

import java.math.BigDecimal;
import java.time.Duration;

/** Checks the numbers and durations that the application gives. */
public final class Preconditions {
  private Preconditions() {}

  public static long within(String name, long value, long least, long most) {
    if (value < least || value > most) {
      throw new IllegalArgumentException(
          name + " must be from " + least + " to " + most + ", but is " + value);
    }
    return value;
  }

  public static Duration positive(String what, Duration value) {
    if (value.isNegative() || value.isZero()) {
      throw new IllegalArgumentException(what + " must be above zero, but is " + show(value));
    }
    return value;
  }

  public static Duration notNegative(String what, Duration value) {
    if (value.isNegative()) {
      throw new IllegalArgumentException(what + " must be zero or more, but is " + show(value));
    }
    return value;
  }

  public static Duration atLeastMs(String what, Duration value, int leastMs) {
    if (value.compareTo(Duration.ofMillis(leastMs)) < 0) {
      throw new IllegalArgumentException(
          what + " must be at least " + leastMs + " ms, but is " + show(value));
    }
    return value;
  }

  static String show(Duration value) {
    BigDecimal seconds =
        BigDecimal.valueOf(value.getSeconds()).add(BigDecimal.valueOf(value.getNano(), 9));
    return seconds.stripTrailingZeros().toPlainString() + " s";
  }
}
