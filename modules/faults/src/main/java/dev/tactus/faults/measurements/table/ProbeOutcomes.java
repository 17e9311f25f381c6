package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.LossMessages;
import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.RttSample;
import dev.tactus.faults.measurements.core.SourceLine;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Reads the columns that say whether a probe was answered: flags, and words or codes of status. A
 * status in unknown words is judged by the round trips beside it.
 */
final class ProbeOutcomes {
  /** The codes from 11001 on are Windows' IP_STATUS. */
  static final Pattern FAILURE =
      Pattern.compile(
          "(?i)time(d ?)?[-_ ]?out|unreachable|fail|(?<!no )error|lost|^loss$|drop|^down$|^dead$|offline"
              + "|refused|expired|exceeded|unsuccess|^no(t|[ _]?(reply|response|answer|route))"
              + "|^nok$|^ko$|^110\\d\\d([.,]0*)?$");

  /** The ICMP errors of .NET's IPStatus, which PowerShell cuts to the column's width. */
  static final Pattern ICMP_ERROR =
      Pattern.compile(
          "Destin\\S*|Ttl\\S*|TimeEx\\S*|Bad[RDHO]\\S*|PacketT\\S*|SourceQ\\S*|Param\\S*");

  private static final Pattern SUCCESS =
      Pattern.compile(
          "(?i)success(ful)?|succeeded|ok|up|alive|reply|received|reachable|online|connected"
              + "|answered|pass(ed)?");
  private static final Pattern YES =
      Pattern.compile(
          "(?iu)1([.,]0*)?|true|yes|[ytx✓✔✅]|wahr|ja|vrai|oui|verdadero|s[iíì]|истина|да|是");
  private static final Pattern NO =
      Pattern.compile("(?iu)0([.,]0*)? ?%?|false|no|[nf✗❌]|falsch|nein|faux|non|falso|ложь|нет|否");
  private static final Pattern ALL = Pattern.compile("100([.,]0*)? ?%?");
  private static final Pattern NUMBER = Pattern.compile("[\\d.,]+ ?%?");
  private static final Pattern SHARE_NAME = Pattern.compile("(?i)%|percent|pct");
  private static final long LEAST_TIMEOUT_NS = 500_000_000;

  private enum Outcome {
    ANSWERED,
    LOST,
    UNKNOWN
  }

  private final BitSet lost = new BitSet();
  private final BitSet answered = new BitSet();
  private final List<TableColumn> statuses = new ArrayList<>();

  /** Returns each row's round trip, or {@link RttSample#LOST}. */
  static long[] roundTripsNs(ProbeTable table, TableColumn roundTrips, ProbeLog log) {
    ProbeOutcomes outcomes = new ProbeOutcomes();
    for (ColumnRole role : List.of(ColumnRole.LOST, ColumnRole.ANSWERED, ColumnRole.STATUS)) {
      table.column(role).filter(c -> !isOtherQuantity(c)).ifPresent(c -> outcomes.read(role, c));
    }
    long[] roundTripsNs = RoundTripColumn.read(roundTrips, outcomes.lost);
    outcomes.statuses.forEach(column -> outcomes.judgeUnknown(column, roundTripsNs));
    RoundTripColumn.refusePlaceholders(roundTrips, roundTripsNs, outcomes.answered);
    outcomes.statuses.forEach(column -> noteUnknown(column, roundTripsNs, log));
    return roundTripsNs;
  }

  static boolean isKnownStatus(String cell) {
    return SUCCESS.matcher(cell).matches() || isFailure(cell);
  }

  static boolean isFailure(String cell) {
    return FAILURE.matcher(cell).find()
        || LossMessages.WINDOWS.matcher(cell).find()
        || ICMP_ERROR.matcher(cell).matches()
        || cell.matches("Timed\\w*(…|\\.{3})");
  }

  /** Where answers differ in their status, one of those may be a failure that took some time. */
  private static void noteUnknown(TableColumn column, long[] roundTripsNs, ProbeLog log) {
    List<String> kinds =
        IntStream.range(0, roundTripsNs.length)
            .filter(row -> roundTripsNs[row] != RttSample.LOST)
            .mapToObj(row -> status(column, row))
            .distinct()
            .limit(5)
            .toList();
    if (kinds.size() > 1) {
      log.note(
          "In column %s, %s all count as answers; write 'failed' for any that is a loss."
              .formatted(
                  SourceLine.quote(column.heading().text()),
                  kinds.stream().map(SourceLine::quote).collect(Collectors.joining(", "))));
    }
  }

  /** A column may be unused, "timeout" may be the setting, "received" a time, and "msg" an id. */
  private static boolean isOtherQuantity(TableColumn column) {
    String name = column.heading().name();
    boolean constant = column.cells().stream().allMatch(column.cell(0)::equals);
    return (constant && column.cell(0).isEmpty())
        || column.heading().unitNs() != 0
        || (name.equals("timeout") && constant && NumberColumnParser.isNumber(column.cell(0)))
        || (name.matches("message|msg")
            && column.cells().stream().anyMatch(cell -> cell.matches("(?s).*\\d.*")))
        || (name.matches("received|recv|rcvd?")
            && column.cells().stream()
                .anyMatch(cell -> cell.matches(".*(\\d{5}|\\d:\\d|[.,]0*[1-9]).*")));
  }

  private void read(ColumnRole role, TableColumn column) {
    Map<String, Outcome> seen = new HashMap<>();
    for (int row = 0; row < column.size(); row++) {
      int first = row;
      Outcome outcome =
          seen.computeIfAbsent(column.cell(row), cell -> outcome(role, column, first));
      if (outcome == Outcome.LOST) {
        lost.set(row);
      } else if (outcome == Outcome.ANSWERED) {
        answered.set(row);
      }
    }
    if (seen.containsValue(Outcome.UNKNOWN)) {
      statuses.add(column);
    }
  }

  private static Outcome outcome(ColumnRole role, TableColumn column, int row) {
    String cell = column.cell(row);
    boolean number = NUMBER.matcher(cell).matches();
    if (role == ColumnRole.STATUS && number) {
      // Either 0 or 1 may mean success. Curl writes 000 where no answer came.
      return FAILURE.matcher(cell).find() || cell.equals("000") ? Outcome.LOST : Outcome.UNKNOWN;
    }
    boolean share = SHARE_NAME.matcher(column.heading().text()).find();
    boolean yes = ALL.matcher(cell).matches() || (!share && YES.matcher(cell).matches());
    if (role == ColumnRole.STATUS && cell.equalsIgnoreCase("x")) {
      // A cross may be a tick, or its opposite.
      return Outcome.UNKNOWN;
    }
    if (yes || NO.matcher(cell).matches()) {
      return yes == (role == ColumnRole.LOST) ? Outcome.LOST : Outcome.ANSWERED;
    }
    if (number && !column.heading().name().startsWith("err")) {
      throw column.error(
          row,
          "is a share or a count, and the loss of many probes cannot be read without their number;"
              + " add columns 'sent' and 'received', or give each probe a row");
    }
    if (cell.isEmpty()) {
      return role == ColumnRole.ANSWERED ? Outcome.LOST : Outcome.UNKNOWN;
    }
    if (isFailure(cell)) {
      return Outcome.LOST;
    }
    return SUCCESS.matcher(cell).matches() ? Outcome.ANSWERED : Outcome.UNKNOWN;
  }

  /**
   * A status whose rows all have a round trip of 0, where others have real ones, is a loss. One
   * whose rows all took longer than any other may be a timeout, or a slow answer.
   */
  private void judgeUnknown(TableColumn column, long[] roundTripsNs) {
    Map<String, LongSummaryStatistics> byStatus = new HashMap<>();
    for (int row = 0; row < roundTripsNs.length; row++) {
      if (roundTripsNs[row] != RttSample.LOST) {
        byStatus
            .computeIfAbsent(status(column, row), status -> new LongSummaryStatistics())
            .accept(roundTripsNs[row]);
      }
    }
    long leastRealNs = LongStream.of(roundTripsNs).filter(ns -> ns > 0).min().orElse(0);
    long[] maxima =
        byStatus.values().stream().mapToLong(LongSummaryStatistics::getMax).sorted().toArray();
    long secondLongestNs = maxima.length < 2 ? Long.MAX_VALUE : maxima[maxima.length - 2];
    for (int row = 0; row < roundTripsNs.length; row++) {
      LongSummaryStatistics alike = byStatus.get(status(column, row));
      if (alike == null || answered.get(row) || roundTripsNs[row] == RttSample.LOST) {
        continue;
      }
      if (alike.getMax() == 0 && leastRealNs > 0) {
        roundTripsNs[row] = RttSample.LOST;
      } else if (alike.getMin() >= LEAST_TIMEOUT_NS && alike.getMin() > secondLongestNs) {
        throw column.error(row, "may mean a loss or a slow answer; write 'timeout' or 'ok'");
      }
    }
  }

  private static String status(TableColumn column, int row) {
    return column.cell(row).toLowerCase(Locale.ROOT);
  }
}
