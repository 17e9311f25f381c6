package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.RttSample;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Places one host's rows in time, and finds the losses that missing sequence numbers show. */
final class ProbeTimeline {
  private static final Pattern NUMBER =
      Pattern.compile("\\d{1,9}([.,]0*)?|\\d([.,]\\d+)?[eE]\\+0\\d");
  private static final int WRAP = 65_536;

  private final long[] roundTripsNs;
  private final boolean timed;
  private final long[] timesNs;
  private final ProbeLog log;
  private final ProbeLog.Series series;

  ProbeTimeline(long[] roundTripsNs, Optional<TableColumn> times, ProbeLog log, String host) {
    this.roundTripsNs = roundTripsNs;
    this.log = log;
    series = log.host(host, "");
    timed = times.isPresent();
    timesNs =
        times
            .map(TimeColumnParser::read)
            .orElseGet(
                () ->
                    LongStream.range(0, roundTripsNs.length)
                        .map(row -> row * ProbeLog.SECOND_NS)
                        .toArray());
  }

  void addRows(Optional<TableColumn> sequence) {
    List<Integer> order =
        IntStream.range(0, timesNs.length)
            .boxed()
            .sorted(Comparator.comparingLong(row -> timesNs[row]))
            .toList();
    spreadEqualTimes(order);
    if (sequence.isEmpty()) {
      order.forEach(row -> series.add(timesNs[row], roundTripsNs[row]));
      return;
    }
    long[] numbers = numbers(sequence.get(), order);
    List<List<Integer>> runs = runs(sequence.get(), order, numbers);
    if (runs.size() > 1) {
      log.note("Its numbers start again, which was taken for a new run.");
    }
    runs.forEach(run -> addRun(sequence.get(), run, numbers));
  }

  /** A spreadsheet may have cut times to the minute. Equal ones share the least step there is. */
  private void spreadEqualTimes(List<Integer> order) {
    long[] sortedNs = order.stream().mapToLong(row -> timesNs[row]).toArray();
    long stepNs =
        IntStream.range(1, sortedNs.length)
            .mapToLong(i -> sortedNs[i] - sortedNs[i - 1])
            .filter(ns -> ns > 0)
            .min()
            .orElse(sortedNs.length * ProbeLog.SECOND_NS);
    int start = 0;
    for (int end = 1; end <= sortedNs.length; end++) {
      if (end == sortedNs.length || sortedNs[end] != sortedNs[start]) {
        for (int i = start + 1; i < end; i++) {
          timesNs[order.get(i)] += stepNs / (end - start) * (i - start);
        }
        start = end;
      }
    }
  }

  /** Undoes the wrap of ping's 16-bit numbers. */
  private static long[] numbers(TableColumn column, List<Integer> order) {
    long[] numbers = new long[column.size()];
    long before = -1;
    for (int row : order) {
      if (!NUMBER.matcher(column.cell(row)).matches()) {
        throw column.error(row, "is not a sequence number");
      }
      long number = Math.round(Double.parseDouble(column.cell(row).replace(',', '.')));
      if (before > 60_000 && number < WRAP) {
        long nearest = number + WRAP * Math.round((double) (before - number) / WRAP);
        number = Math.abs(nearest - before) < 8_192 ? nearest : number;
      }
      numbers[row] = number;
      before = number;
    }
    return numbers;
  }

  /**
   * A run ends where a number comes again, or falls below all of the run's. Rows that are not
   * mostly rising were sorted by something else, so a fall among them means nothing.
   */
  private List<List<Integer>> runs(TableColumn column, List<Integer> order, long[] numbers) {
    long falls =
        IntStream.range(1, order.size())
            .filter(i -> numbers[order.get(i)] < numbers[order.get(i - 1)])
            .count();
    boolean rising = timed || falls * 4 < order.size() || (falls == 1 && order.size() > 2);
    List<List<Integer>> runs = new ArrayList<>();
    Set<Long> seen = new HashSet<>();
    long lowest = Long.MAX_VALUE;
    long before = -1;
    for (int row : order) {
      long number = numbers[row];
      if (number == before && number > 1) {
        // A duplicate reply.
        log.skip(column.rows().get(row));
        continue;
      }
      if (runs.isEmpty() || seen.contains(number) || (rising && number < lowest - 16)) {
        runs.add(new ArrayList<>());
        seen = new HashSet<>();
        lowest = number;
      }
      runs.get(runs.size() - 1).add(row);
      seen.add(number);
      lowest = Math.min(lowest, number);
      before = number;
    }
    return runs;
  }

  /** A number that no row has is a loss, at an even distance between its neighbours. */
  private void addRun(TableColumn column, List<Integer> rows, long[] numbers) {
    rows.sort(Comparator.comparingLong(row -> numbers[row]));
    BigInteger step = BigInteger.ZERO;
    for (int i = 0; i < rows.size(); i++) {
      int row = rows.get(i);
      int before = rows.get(Math.max(0, i - 1));
      long gap = numbers[row] - numbers[before];
      log.requireRoomFor(gap);
      step = step.gcd(BigInteger.valueOf(gap));
      for (long missing = 1; missing < gap; missing++) {
        add(timesNs[before] + (timesNs[row] - timesNs[before]) / gap * missing, RttSample.LOST);
      }
      add(timesNs[row], roundTripsNs[row]);
    }
    if (rows.size() > 4 && step.longValue() > 1) {
      throw column.error(
          "only has steps of %s, so the numbers between may be losses or unsaved; rename it to ignore it"
              .formatted(step));
    }
  }

  private void add(long timeNs, long roundTripNs) {
    if (timed) {
      series.add(timeNs, roundTripNs);
    } else {
      series.append(roundTripNs, ProbeLog.SECOND_NS);
    }
  }
}
