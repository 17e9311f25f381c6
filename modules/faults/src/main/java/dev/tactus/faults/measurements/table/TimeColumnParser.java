package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.ProbeLog;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads a column of times: numbers since any origin, times of day, or dates with those. */
final class TimeColumnParser {
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?<date>.*?)[T ]?(?<h>\\d{1,2}):(?<m>\\d\\d)(?::(?<s>\\d\\d(?:[.,]\\d{1,9})?))?"
              + " ?(?<half>[ap]m)? ?(?<offset>[-+]\\d\\d(?::?\\d\\d)?)?(?<rest>[a-z ][a-z \\d]*)?");
  private static final Pattern YEAR_FIRST =
      Pattern.compile("((?:19|20)\\d\\d)[-/.](\\d{1,2})[-/.](\\d{1,2})");
  private static final Pattern YEAR_LAST =
      Pattern.compile("(\\d{1,2})([-/.])(\\d{1,2})\\2((?:19|20)\\d\\d)");
  private static final Pattern ANY_DATE = Pattern.compile(YEAR_FIRST + "|\\d+[-/.]\\d+[-/.]\\d+");

  /** Windows PowerShell's JSON has milliseconds since 1970 in this form. */
  private static final Pattern JSON_DATE = Pattern.compile("/Date\\([1-3]\\d{12}\\)/");

  private static final long DAY_NS = 86_400 * ProbeLog.SECOND_NS;

  private TimeColumnParser() {}

  static long[] read(TableColumn column) {
    if (column.all(JSON_DATE)) {
      return column.cells().stream()
          .mapToLong(cell -> Long.parseLong(cell.replaceAll("\\D", "")) * 1_000_000)
          .toArray();
    }
    return CLOCK.matcher(column.cell(0)).matches() ? parseClockTimes(column) : parseNumbers(column);
  }

  /** Puts a column of dates in front of one that has only times of day. */
  static TableColumn joined(TableColumn dates, TableColumn times) {
    Matcher clock = CLOCK.matcher(times.cell(0));
    if (!clock.matches() || !clock.group("date").isEmpty() || !dates.all(ANY_DATE)) {
      return times;
    }
    List<String> cells =
        IntStream.range(0, times.size())
            .mapToObj(i -> dates.cell(i) + " " + times.cell(i))
            .toList();
    return new TableColumn(times.header(), times.heading(), times.rows(), cells);
  }

  private static long[] parseNumbers(TableColumn column) {
    NumberColumnParser numbers = new NumberColumnParser(column);
    if (!NumberColumnParser.isNumber(column.cell(0))) {
      throw column.error(0, "is neither a number nor a time such as 2024-03-01T12:00:00.250");
    }
    long unitNs = numbers.unitNs(0) != 0 ? numbers.unitNs(0) : unitNs(column, numbers);
    long[] timesNs = new long[column.size()];
    for (int row = 0; row < timesNs.length; row++) {
      timesNs[row] = numbers.ns(row, unitNs);
    }
    return timesNs;
  }

  /** The size of a Unix time tells its unit. Other numbers are seconds, where that is plausible. */
  private static long unitNs(TableColumn column, NumberColumnParser numbers) {
    double first = numbers.value(0).doubleValue();
    for (long unitNs = 1; unitNs <= ProbeLog.SECOND_NS; unitNs *= 1_000) {
      if (first * unitNs > 9e17 && first * unitNs < 4e18) {
        return unitNs;
      }
    }
    int last = column.size() - 1;
    double step = last == 0 ? 1 : Math.abs(numbers.value(last).doubleValue() - first) / last;
    if (first > 30_000 && first < 80_000 && step < 0.001) {
      // A spreadsheet counts days since 1900.
      return DAY_NS;
    }
    if (step >= 10) {
      throw column.error("may be in seconds or milliseconds; name it time_s or time_ms");
    }
    return ProbeLog.SECOND_NS;
  }

  private static long[] parseClockTimes(TableColumn column) {
    long[] timesNs = new long[column.size()];
    boolean dayFirst = somePartIsADay(column, 1);
    boolean monthFirst = !dayFirst && somePartIsADay(column, 3);
    String lastDate = "";
    long dayNs = 0;
    for (int row = 0; row < timesNs.length; row++) {
      Matcher clock = CLOCK.matcher(column.cell(row));
      if (!clock.matches()) {
        throw column.error(row, "is not a time such as 2024-03-01T12:00:00.250");
      }
      String date = clock.group("date").strip();
      Matcher yearFirst = YEAR_FIRST.matcher(date);
      Matcher yearLast = YEAR_LAST.matcher(date);
      try {
        long timeOfDayNs = timeOfDayNs(clock);
        if (yearFirst.matches()) {
          dayNs = dayNs(yearFirst, 1, 2, 3);
        } else if ((dayFirst || monthFirst) && yearLast.matches()) {
          dayNs = dayFirst ? dayNs(yearLast, 4, 3, 1) : dayNs(yearLast, 4, 1, 3);
        } else if (row > 0 && timesNs[row - 1] - (dayNs + timeOfDayNs) > DAY_NS / 2) {
          // Only the distance between rows matters, so the order of day and month need not be
          // known.
          dayNs += DAY_NS;
        } else if (row > 0 && !date.equals(lastDate)) {
          throw column.error(
              row, "has a date that may be read in two ways; write it as 2024-03-01");
        }
        timesNs[row] = dayNs + timeOfDayNs;
      } catch (DateTimeException impossible) {
        throw column.error(row, "is no real date or time");
      }
      lastDate = date;
    }
    return timesNs;
  }

  /** Says whether this group of some date is above 12, which settles the order of day and month. */
  private static boolean somePartIsADay(TableColumn column, int group) {
    return column.cells().stream()
        .map(YEAR_LAST::matcher)
        .anyMatch(date -> date.lookingAt() && Integer.parseInt(date.group(group)) > 12);
  }

  /** Takes the groups that hold each part. */
  private static long dayNs(Matcher date, int year, int month, int day) {
    return DAY_NS
        * LocalDate.of(
                Integer.parseInt(date.group(year)),
                Integer.parseInt(date.group(month)),
                Integer.parseInt(date.group(day)))
            .toEpochDay();
  }

  private static long timeOfDayNs(Matcher clock) {
    int hour = Integer.parseInt(clock.group("h"));
    int minute = Integer.parseInt(clock.group("m"));
    if (hour > 23 || minute > 59) {
      throw new DateTimeException("no such time of day");
    }
    String half = clock.group("half");
    if (half != null) {
      hour = hour % 12 + (half.toLowerCase(Locale.ROOT).equals("pm") ? 12 : 0);
    }
    String offset = clock.group("offset");
    long seconds =
        hour * 3_600L
            + minute * 60L
            - (offset == null ? 0 : ZoneOffset.of(offset).getTotalSeconds());
    String second = clock.group("s") == null ? "0" : clock.group("s").replace(',', '.');
    return seconds * ProbeLog.SECOND_NS + new BigDecimal(second).movePointRight(9).longValue();
  }
}
