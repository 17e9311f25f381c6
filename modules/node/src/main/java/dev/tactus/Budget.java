package dev.tactus;

import dev.tactus.internal.input.ByteSizes;
import dev.tactus.protocol.api.BudgetTerms;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The most IP bytes that a node and its peers may exchange, both directions together, in any
 * stretch of an hour, a day or a month. It is immutable.
 *
 * <p>A budget that is too small for a handshake and for a heartbeat each hour, or that is over a
 * petabyte, gets an {@link IllegalArgumentException}.
 *
 * @see NodeBuilder#budget
 */
public final class Budget {
  private static final long MAX_BYTES = 1_000_000_000_000_000L;
  private static final Pattern FORM =
      Pattern.compile("(.*\\d\\h*[a-z]+)\\h*(?:/|\\hper\\h)\\h*(hour|day|month)");

  private enum Period {
    HOUR(Duration.ofHours(1)),
    DAY(Duration.ofDays(1)),
    MONTH(Duration.ofDays(31));

    final Duration length;

    Period(Duration length) {
      this.length = length;
    }

    String format(long bytes) {
      return ByteSizes.format(bytes) + "/" + name().toLowerCase(Locale.ROOT);
    }
  }

  private final long bytes;
  private final Period period;

  private Budget(long bytes, Period period) {
    this.bytes = bytes;
    this.period = period;
    long least = BudgetTerms.minBytes(period.length.toNanos());
    if (bytes < least) {
      throw new IllegalArgumentException(
          "the budget of %s is too small for a handshake and heartbeats; the least is %s"
              .formatted(period.format(bytes), period.format(least)));
    }
    if (bytes > MAX_BYTES) {
      throw new IllegalArgumentException(
          "the budget of %s is over the limit of %s"
              .formatted(period.format(bytes), period.format(MAX_BYTES)));
    }
  }

  /** Returns a budget of so many bytes in any hour. */
  public static Budget perHour(long bytes) {
    return new Budget(bytes, Period.HOUR);
  }

  /** Returns a budget of so many bytes in any 24 hours. */
  public static Budget perDay(long bytes) {
    return new Budget(bytes, Period.DAY);
  }

  /** Returns a budget of so many bytes in any 31 days, and so in any carrier's month. */
  public static Budget perMonth(long bytes) {
    return new Budget(bytes, Period.MONTH);
  }

  /**
   * Reads a budget as {@code --budget} does: {@code 50MB/month}, {@code 1.5MiB/day} or {@code
   * 200kB/hour}, in any letter case. A megabyte is a million bytes.
   *
   * @throws IllegalArgumentException if it lacks a unit or a period
   */
  public static Budget parse(String text) {
    Matcher parts = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
    String expected =
        "a budget must be a size with its unit, and then /hour, /day or /month, as in 50MB/month,"
            + " but is '%s'".formatted(text.replaceAll("\\p{Cc}", "?"));
    if (!parts.matches()) {
      throw new IllegalArgumentException(expected);
    }
    long bytes;
    try {
      bytes = ByteSizes.parse("a budget", parts.group(1));
    } catch (IllegalArgumentException notASize) {
      throw new IllegalArgumentException(expected, notASize);
    }
    return new Budget(bytes, Period.valueOf(parts.group(2).toUpperCase(Locale.ROOT)));
  }

  /** Returns the most IP bytes in one period. */
  public long bytes() {
    return bytes;
  }

  /** Returns an hour, a day or 31 days. */
  public Duration period() {
    return period.length;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Budget that && bytes == that.bytes && period == that.period;
  }

  @Override
  public int hashCode() {
    return Objects.hash(bytes, period.length);
  }

  /** Returns what {@link #parse} reads back. */
  @Override
  public String toString() {
    return period.format(bytes);
  }
}
