package dev.tactus.faults.measurements;

import dev.tactus.faults.measurements.ColumnHeading.Role;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Turns a table's columns into samples. */
final class RttTableReader {
  private static final long MILLISECOND_NS = 1_000_000;
  private static final long MAX_RTT_NS = 86_400 * RttSampleCollector.SECOND_NS;
  private static final Pattern LOST =
      Pattern.compile(
          "(?i)|-1(\\.0*)?|[-*?x]|#?n/?a|nan|null|none|inf(inity)?|lost|loss|dropped|fail(ed)?"
              + "|(request )?time(d )?-?out\\.?|unreachable");
  private static final Pattern YES = Pattern.compile("(?i)1(\\.0*)?|100(\\.0*)?%?|true|yes|y");
  private static final Pattern NO = Pattern.compile("(?i)|0(\\.0*)?%?|false|no|n");

  private RttTableReader() {}

  static boolean meansLost(String cell) {
    return LOST.matcher(cell).matches();
  }

  static List<RttSample> read(List<SourceLine> lines) {
    TextTableParser table = TextTableParser.find(lines);
    TableColumn roundTrips = table.column(Role.ROUND_TRIP).orElseThrow();
    boolean[] lost = new boolean[roundTrips.size()];
    table.column(Role.LOST).ifPresent(column -> markLost(lost, column, true));
    table.column(Role.ANSWERED).ifPresent(column -> markLost(lost, column, false));
    long[] roundTripsNs = roundTripsNs(roundTrips, lost);
    Optional<long[]> sequence = table.column(Role.SEQUENCE).map(RttTableReader::sequence);
    long[] numbers = sequence.orElseGet(() -> LongStream.range(0, lost.length).toArray());
    long[] timesNs =
        table
            .column(Role.TIME)
            .map(TimeColumnParser::read)
            .orElseGet(
                () -> LongStream.of(numbers).map(n -> n * RttSampleCollector.SECOND_NS).toArray());
    RttSampleCollector samples = new RttSampleCollector();
    for (int row = 0; row < timesNs.length; row++) {
      samples.add(timesNs[row], roundTripsNs[row]);
    }
    sequence.ifPresent(present -> addMissing(samples, present, timesNs));
    return samples.sorted();
  }

  private static void markLost(boolean[] lost, TableColumn flags, boolean lostIf) {
    for (int row = 0; row < lost.length; row++) {
      boolean yes = YES.matcher(flags.cell(row)).matches();
      if (!yes && !NO.matcher(flags.cell(row)).matches()) {
        throw flags.error(row, "must be 0 or 1, since each row is one probe");
      }
      lost[row] |= yes == lostIf;
    }
  }

  private static long[] roundTripsNs(TableColumn column, boolean[] lost) {
    NumberColumnParser numbers = new NumberColumnParser(column);
    long[] roundTripsNs = new long[column.size()];
    int answered = 0;
    int ambiguous = 0;
    for (int row = 0; row < roundTripsNs.length; row++) {
      if (lost[row] || meansLost(column.cell(row))) {
        roundTripsNs[row] = RttSample.LOST;
        continue;
      }
      if (!NumberColumnParser.isNumber(column.cell(row))) {
        throw column.error(
            row, "is not a round trip; write a number, or leave it empty for a loss");
      }
      long ns = numbers.ns(row, MILLISECOND_NS);
      if (ns < 0 || ns > MAX_RTT_NS) {
        throw column.error(row, "must be a round trip from 0 to a day");
      }
      roundTripsNs[row] = ns;
      answered++;
      ambiguous += numbers.unitNs(row) == 0 && ns < MILLISECOND_NS ? 1 : 0;
    }
    if (column.cells().stream().allMatch(String::isEmpty)) {
      throw column.error("has no values");
    }
    if (ambiguous > answered / 2) {
      throw column.error("may be in seconds or milliseconds; name it rtt_s or rtt_ms");
    }
    return roundTripsNs;
  }

  /** Undoes the wrap of ping's 16-bit numbers. */
  private static long[] sequence(TableColumn column) {
    long[] numbers = new long[column.size()];
    long wraps = 0;
    for (int row = 0; row < numbers.length; row++) {
      if (!column.cell(row).matches("\\d{1,9}(\\.0*)?")) {
        throw column.error(row, "is not a sequence number");
      }
      long printed = (long) Double.parseDouble(column.cell(row));
      if (row > 0 && printed < 4_096 && numbers[row - 1] - wraps > 60_000) {
        wraps += 65_536;
      }
      numbers[row] = printed + wraps;
    }
    return numbers;
  }

  /** A sequence number that no row has is a loss, at an even distance between its neighbours. */
  private static void addMissing(RttSampleCollector samples, long[] numbers, long[] timesNs) {
    int[] rows =
        IntStream.range(0, numbers.length)
            .boxed()
            .sorted(Comparator.comparingLong(row -> numbers[row]))
            .mapToInt(Integer::intValue)
            .toArray();
    for (int i = 1; i < rows.length; i++) {
      long gap = numbers[rows[i]] - numbers[rows[i - 1]];
      long fromNs = timesNs[rows[i - 1]];
      for (long missing = 1; missing < gap; missing++) {
        samples.add(fromNs + (timesNs[rows[i]] - fromNs) / gap * missing, RttSample.LOST);
      }
    }
  }
}
