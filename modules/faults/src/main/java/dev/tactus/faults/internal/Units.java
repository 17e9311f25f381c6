package dev.tactus.faults.internal;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes times, probabilities and rates. Internal: this may change in any release. */
public final class Units {
  private static final Pattern QUANTITY =
      Pattern.compile(
          "([-+]?(?:\\d{1,30}(?:\\.\\d{0,400})?|\\.\\d{1,400})(?:[eE][-+]?\\d{1,3})?)\\s*(\\S*)");
  private static final Pattern RATE = Pattern.compile("(?i)([kmg]?)(bits?|bytes?|b)(?:/s|ps)?");
  private static final BigDecimal MAX_NS = BigDecimal.valueOf(Duration.ofDays(365).toNanos());

  private Units() {}

  /** Reads a time of up to a year, such as {@code 10ms}. Only zero may lack a unit. */
  public static Duration time(String name, String text) {
    String expected = "a time such as 10ms or 2s";
    Matcher quantity = quantity(name, text, expected);
    BigDecimal number = new BigDecimal(quantity.group(1));
    long unitNs = unitNs(quantity.group(2));
    if (number.signum() < 0) {
      throw invalid(name, "a time of 0 or more", text);
    }
    if (unitNs == 0 && (number.signum() != 0 || !quantity.group(2).isEmpty())) {
      throw invalid(name, expected, text);
    }
    BigDecimal ns = number.multiply(BigDecimal.valueOf(unitNs));
    if (ns.compareTo(MAX_NS) > 0) {
      throw invalid(name, "at most a year", text);
    }
    return Duration.ofNanos(ns.setScale(0, RoundingMode.HALF_UP).longValueExact());
  }

  /** Returns the nanoseconds in a unit of time, or 0 if it is none. */
  public static long unitNs(String unit) {
    return switch (unit.toLowerCase(Locale.ROOT)) {
      case "ns" -> 1L;
      case "us", "µs", "μs", "usec" -> 1_000L;
      case "ms", "msec", "millis", "milliseconds" -> 1_000_000L;
      case "s", "sec", "secs", "seconds" -> 1_000_000_000L;
      case "m", "min" -> 60_000_000_000L;
      case "h" -> 3_600_000_000_000L;
      case "d" -> 86_400_000_000_000L;
      default -> 0L;
    };
  }

  /** Says whether the text is a number with a unit of time. */
  public static boolean isTime(String text) {
    Matcher quantity = QUANTITY.matcher(text.strip());
    return quantity.matches() && unitNs(quantity.group(2)) != 0;
  }

  /** Reads a probability, as {@code 5%} or {@code 0.05}. */
  public static double probability(String name, String text) {
    String expected = "a probability from 0 to 100%, such as 5% or 0.05";
    Matcher quantity = quantity(name, text, expected);
    BigDecimal number = new BigDecimal(quantity.group(1));
    if (quantity.group(2).equals("%")) {
      number = number.movePointLeft(2);
    } else if (!quantity.group(2).isEmpty()) {
      throw invalid(name, expected, text);
    }
    if (number.signum() < 0 || number.compareTo(BigDecimal.ONE) > 0) {
      throw invalid(name, expected, text);
    }
    return number.doubleValue();
  }

  /** Reads a rate in bits a second: {@code 10mbit}, {@code 10Mbps}, or {@code 2MB/s} for bytes. */
  public static long bitsPerSecond(String name, String text) {
    String expected = "a rate above 0, such as 10mbit or 500kB/s";
    Matcher quantity = quantity(name, text, expected);
    Matcher unit = RATE.matcher(quantity.group(2));
    if (!unit.matches()) {
      throw invalid(name, expected, text);
    }
    String prefix = unit.group(1).toLowerCase(Locale.ROOT);
    int power = prefix.isEmpty() ? 0 : "kmg".indexOf(prefix) + 1;
    boolean bytes =
        unit.group(2).equals("B") || unit.group(2).toLowerCase(Locale.ROOT).startsWith("byte");
    double bits = Double.parseDouble(quantity.group(1)) * Math.pow(1000, power) * (bytes ? 8 : 1);
    if (!(bits >= 1 && bits <= 1e15)) {
      throw invalid(name, expected, text);
    }
    return Math.round(bits);
  }

  /** Reads a number without a unit. */
  public static double number(String name, String text) {
    Matcher quantity = quantity(name, text, "a number");
    if (!quantity.group(2).isEmpty()) {
      throw invalid(name, "a number", text);
    }
    return Double.parseDouble(quantity.group(1));
  }

  /** Reads a whole number. */
  public static long whole(String name, String text) {
    try {
      return Long.parseLong(text.strip());
    } catch (NumberFormatException notWhole) {
      throw invalid(name, "a whole number", text);
    }
  }

  /** Writes a time so that {@link #time} reads it back exactly. */
  public static String format(Duration time) {
    long ns = time.toNanos();
    return ns >= 1_000_000_000L
        ? plain(BigDecimal.valueOf(ns, 9)) + "s"
        : plain(BigDecimal.valueOf(ns, 6)) + "ms";
  }

  /** Writes a probability so that {@link #probability} reads it back exactly. */
  public static String percent(double probability) {
    return plain(BigDecimal.valueOf(probability).movePointRight(2)) + "%";
  }

  /** Writes a rate so that {@link #bitsPerSecond} reads it back exactly. */
  public static String rate(long bitsPerSecond) {
    if (bitsPerSecond % 1_000_000 == 0) {
      return bitsPerSecond / 1_000_000 + "mbit";
    }
    return bitsPerSecond % 1_000 == 0 ? bitsPerSecond / 1_000 + "kbit" : bitsPerSecond + "bit";
  }

  /** Writes a number with neither an exponent nor trailing zeros. */
  public static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }

  private static Matcher quantity(String name, String text, String expected) {
    Matcher quantity = QUANTITY.matcher(text.strip());
    if (!quantity.matches()) {
      throw invalid(name, expected, text);
    }
    return quantity;
  }

  private static IllegalArgumentException invalid(String name, String expected, String text) {
    return new IllegalArgumentException(name + " must be " + expected + ", but is '" + text + "'");
  }
}
