package dev.tactus.internal;

import java.time.Duration;

/** Checks the durations that the application gives. */
public final class Durations {
  private Durations() {}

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

  static String show(Duration value) {
    return (value.getSeconds() + value.getNano() / 1e9) + " s";
  }
}
