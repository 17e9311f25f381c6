package dev.tactus.faults.trace;

import dev.tactus.faults.trace.Heading.Role;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Turns a table's columns into samples. */
final class TableTrace {
  private static final long MILLISECOND_NS = 1_000_000;
  private static final long LONGEST_NS = 86_400 * Samples.SECOND_NS;
  private static final Pattern LOST =
      Pattern.compile(
          "(?i)|-1(\\.0*)?|[-*?x]|#?n/?a|nan|null|none|inf(inity)?|lost|loss|dropped|fail(ed)?"
              + "|(request )?time(d )?-?out\\.?|unreachable");
  private static final Pattern YES = Pattern.compile("(?i)1(\\.0*)?|100(\\.0*)?%?|true|yes|y");
  private static final Pattern NO = Pattern.compile("(?i)|0(\\.0*)?%?|false|no|n");

  private TableTrace() {}

  static boolean meansLost(String cell) {
    return LOST.matcher(cell).matches();
  }

  static List<Sample> read(List<Line> lines) {
    Table table = Table.find(lines);
    Column roundTrips = table.column(Role.ROUND_TRIP).orElseThrow();
    boolean[] lost = new boolean[roundTrips.size()];
    table.column(Role.LOST).ifPresent(column -> mark(lost, column, true));
    table.column(Role.ANSWERED).ifPresent(column -> mark(lost, column, false));
    long[] roundTripsNs = roundTripsNs(roundTrips, lost);
    Optional<long[]> sequence = table.column(Role.SEQUENCE).map(TableTrace::sequence);
    long[] numbers = sequence.orElseGet(() -> LongStream.range(0, lost.length).toArray());
    long[] timesNs =
        table
            .column(Role.TIME)
            .map(Times::read)
            .orElseGet(() -> LongStream.of(numbers).map(n -> n * Samples.SECOND_NS).toArray());
    Samples samples = new Samples();
    for (int row = 0; row < timesNs.length; row++) {
      samples.add(timesNs[row], roundTripsNs[row]);
    }
    sequence.ifPresent(present -> addMissing(samples, present, timesNs));
    return samples.inOrder();
  }

  private static void mark(boolean[] lost, Column flags, boolean lostIf) {
    for (int row = 0; row < lost.length; row++) {
      boolean yes = YES.matcher(flags.cell(row)).matches();
      if (!yes && !NO.matcher(flags.cell(row)).matches()) {
        throw flags.wrong(row, "must be 0 or 1, since each row is one probe");
      }
      lost[row] |= yes == lostIf;
    }
  }

  private static long[] roundTripsNs(Column column, boolean[] lost) {
    Numbers numbers = new Numbers(column);
    long[] roundTripsNs = new long[column.size()];
    int answered = 0;
    int doubtful = 0;
    for (int row = 0; row < roundTripsNs.length; row++) {
      if (lost[row] || meansLost(column.cell(row))) {
        roundTripsNs[row] = Sample.LOST;
        continue;
      }
      if (!Numbers.isNumber(column.cell(row))) {
        throw column.wrong(
            row, "is not a round trip; write a number, or leave it empty for a loss");
      }
      long ns = numbers.ns(row, MILLISECOND_NS);
      if (ns < 0 || ns > LONGEST_NS) {
        throw column.wrong(row, "must be a round trip from 0 to a day");
      }
      roundTripsNs[row] = ns;
      answered++;
      doubtful += numbers.unitNs(row) == 0 && ns < MILLISECOND_NS ? 1 : 0;
    }
    if (column.cells().stream().allMatch(String::isEmpty)) {
      throw column.wrong("has no values");
    }
    if (doubtful > answered / 2) {
      throw column.wrong("may be in seconds or milliseconds; name it rtt_s or rtt_ms");
    }
    return roundTripsNs;
  }

  /** Undoes the wrap of ping's 16-bit numbers. */
  private static long[] sequence(Column column) {
    long[] numbers = new long[column.size()];
    long wraps = 0;
    for (int row = 0; row < numbers.length; row++) {
      if (!column.cell(row).matches("\\d{1,9}(\\.0*)?")) {
        throw column.wrong(row, "is not a sequence number");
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
  private static void addMissing(Samples samples, long[] numbers, long[] timesNs) {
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
        samples.add(fromNs + (timesNs[rows[i]] - fromNs) / gap * missing, Sample.LOST);
      }
    }
  }
}
