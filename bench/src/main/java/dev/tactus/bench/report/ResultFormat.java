package dev.tactus.bench.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers as the tables and plots show them. */
public final class ResultFormat {
  private ResultFormat() {}

  /** Returns three significant digits, or the whole number if that has more. */
  public static String text(double value) {
    if (!Double.isFinite(value) || Math.abs(value) >= 1000) {
      return String.format(Locale.ROOT, "%,.0f", value);
    }
    return new BigDecimal(value, new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
