package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.RttSample;
import java.util.BitSet;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Reads a column of round trips, and refuses numbers that may mean something else. */
final class RoundTripColumn {
  private static final long MILLISECOND_NS = 1_000_000;
  private static final long MAX_RTT_NS = 86_400 * ProbeLog.SECOND_NS;
  private static final Pattern LOST =
      Pattern.compile(
          "(?i)|-1([.,]0*)?|[-*?x]|--+|#?n/?a|#nv|nan|null|nil|none|\\\\N|inf(inity)?|lost|loss|dropped"
              + "|fail(ed)?|(request )?time(d ?)?[- ]?out\\.?|unreachable|no (reply|response)|err(or)?|false");
  private static final Pattern BELOW_ONE = Pattern.compile("(?i)< ?1 ?(ms)?");
  private static final Pattern ALL_NINES = Pattern.compile("9{4,}([.,][09]*)?");
  private static final Pattern WHOLE = Pattern.compile("\\d+");

  private RoundTripColumn() {}

  static boolean meansLost(String cell) {
    return LOST.matcher(cell).matches();
  }

  static boolean isRoundTrip(String cell) {
    return NumberColumnParser.isNumber(cell) || BELOW_ONE.matcher(cell).matches();
  }

  /** Takes the rows that another column marks as lost, whose cells may hold anything. */
  static long[] read(TableColumn column, BitSet lost) {
    if (column.cells().stream().allMatch(String::isEmpty)) {
      throw column.error("has no values");
    }
    NumberColumnParser numbers = new NumberColumnParser(column);
    long[] roundTripsNs = new long[column.size()];
    LongStream.Builder withoutUnit = LongStream.builder();
    for (int row = 0; row < roundTripsNs.length; row++) {
      String cell = column.cell(row);
      if (lost.get(row) || meansLost(cell) || isFailureMessage(cell)) {
        roundTripsNs[row] = RttSample.LOST;
      } else if (BELOW_ONE.matcher(cell).matches()) {
        roundTripsNs[row] = MILLISECOND_NS / 2;
      } else if (!NumberColumnParser.isNumber(cell)) {
        throw column.error(
            row, "is not a round trip; write a number, or leave it empty for a loss");
      } else {
        roundTripsNs[row] = numbers.ns(row, MILLISECOND_NS);
        if (roundTripsNs[row] < 0 || (roundTripsNs[row] > MAX_RTT_NS && numbers.unitNs(row) != 0)) {
          throw column.error(row, "must be a round trip from 0 to a day");
        }
        if (numbers.unitNs(row) == 0 && roundTripsNs[row] > 0) {
          withoutUnit.add(roundTripsNs[row]);
        }
      }
    }
    refuseUnknownUnit(column, withoutUnit.build().toArray());
    refuseElapsedTime(column, roundTripsNs);
    return roundTripsNs;
  }

  private static boolean isFailureMessage(String cell) {
    return cell.chars().noneMatch(Character::isDigit) && ProbeOutcomes.isFailure(cell);
  }

  /** A column "time" is taken for round trips only for want of another, and may be a clock. */
  private static void refuseElapsedTime(TableColumn column, long[] ns) {
    if (column.heading().name().equals("time")
        && ns.length > 2
        && ns[0] >= 0
        && IntStream.range(1, ns.length).allMatch(i -> ns[i - 1] < ns[i])
        && (ns[ns.length - 1] > 2 * ns[0] || ns.length >= 10)) {
      throw column.error("only ever rises, like a clock; name the column of round trips rtt_ms");
    }
  }

  /** Returns the longest round trip if it looks like a logger's timeout: round, and far out. */
  static OptionalLong likelyTimeoutNs(long[] roundTripsNs) {
    long mostNs = LongStream.of(roundTripsNs).max().orElse(0);
    long nextNs = LongStream.of(roundTripsNs).filter(ns -> ns < mostNs).max().orElse(0);
    return mostNs % (500 * MILLISECOND_NS) == 0 && nextNs > 0 && mostNs > 4 * nextNs
        ? OptionalLong.of(mostNs)
        : OptionalLong.empty();
  }

  /** Numbers without a unit are milliseconds only where that is plausible. */
  private static void refuseUnknownUnit(TableColumn column, long[] asNs) {
    if (asNs.length >= 10
        && column.all(WHOLE)
        && IntStream.range(1, asNs.length).allMatch(i -> asNs[i - 1] <= asNs[i])
        && asNs[asNs.length - 1] > 4 * asNs[0]) {
      throw column.error(
          "only ever rises, like the delivery times of a mahimahi trace, which has no round trips;"
              + " if these are round trips, name it rtt_ms");
    }
    if (LongStream.of(asNs).filter(ns -> ns < MILLISECOND_NS).count() > asNs.length / 2) {
      throw column.error("may be in seconds or milliseconds; name it rtt_s or rtt_ms");
    }
    if (LongStream.of(asNs).filter(ns -> ns >= 10 * ProbeLog.SECOND_NS).count() > asNs.length / 2
        || LongStream.of(asNs).anyMatch(ns -> ns > MAX_RTT_NS)) {
      throw column.error(
          "has no unit, and is very large for milliseconds; name it rtt_ms, rtt_us or rtt_ns");
    }
  }

  /**
   * Loggers write 0 or 9999 for a loss. A true 0 comes among other small round trips.
   *
   * @param answered the rows that another column marks as answered
   */
  static void refusePlaceholders(TableColumn column, long[] roundTripsNs, BitSet answered) {
    long leastNs = LongStream.of(roundTripsNs).filter(ns -> ns > 0).min().orElse(0);
    long zeros = LongStream.of(roundTripsNs).filter(ns -> ns == 0).count();
    boolean zeroIsOdd = leastNs >= (zeros * 2 < roundTripsNs.length ? 3 : 10) * MILLISECOND_NS;
    boolean inMs = column.heading().unitNs() % MILLISECOND_NS == 0;
    long mostNs = LongStream.of(roundTripsNs).max().orElse(0);
    for (int row = 0; row < roundTripsNs.length; row++) {
      boolean odd =
          roundTripsNs[row] == 0
              ? zeroIsOdd
              : inMs
                  && roundTripsNs[row] == mostNs
                  && ALL_NINES.matcher(column.cell(row)).matches();
      if (odd && roundTripsNs[row] != RttSample.LOST && !answered.get(row)) {
        throw column.error(
            row, "may stand for a loss; leave such cells empty, or add a column 'lost' of 0 and 1");
      }
    }
  }
}
