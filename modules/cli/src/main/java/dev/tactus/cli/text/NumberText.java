package dev.tactus.cli.text;

import dev.tactus.internal.input.ByteSizes;
import dev.tactus.model.Estimate;
import dev.tactus.model.Invocation;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Formats numbers for people: four significant digits, in ASCII, the same in every locale. */
public final class NumberText {
  public static final String INFINITE = "infinite";

  private NumberText() {}

  public static String of(double value) {
    return of(value, 4);
  }

  static String of(double value, int digits) {
    if (Double.isInfinite(value)) {
      return INFINITE;
    }
    double size = Math.abs(value);
    if (size >= 1000 && size < 1e7) {
      return Long.toString(Math.round(value));
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
    if (value == 0 || (size >= 1e-4 && size < 1e7)) {
      return rounded.toPlainString();
    }
    int exponent = rounded.precision() - rounded.scale() - 1;
    return rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
  }

  /** Writes a number that may be just above or below 1 without rounding it to 1. */
  public static String nearOne(double value) {
    if (value == 1 || Math.abs(value - 1) > 0.001) {
      return of(value);
    }
    return (value > 1 ? "1+" : "1-") + of(Math.abs(value - 1), 3);
  }

  /** Writes an amount of bytes with three digits and a unit. */
  public static String bytes(double amount) {
    double rounded = BigDecimal.valueOf(amount).round(new MathContext(3)).doubleValue();
    return ByteSizes.format(Math.round(rounded));
  }

  public static String percent(double share) {
    return Double.isInfinite(share) ? INFINITE : of(100 * share, 3) + "%";
  }

  /** Formats a relative error, with its sign. */
  public static String error(double share) {
    return Math.abs(share) < 1e-12
        ? "0%"
        : String.format(Locale.ROOT, "%s%s", share > 0 ? "+" : "", percent(share));
  }

  public static String period(long rounds) {
    return rounds == Invocation.MAX_PERIOD ? INFINITE : rounds + " ms";
  }

  public static String interval(Estimate estimate) {
    return Double.isInfinite(estimate.mean())
        ? INFINITE
        : of(estimate.mean()) + " +/- " + of(estimate.margin(), 2);
  }
}
