package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.RttSample;
import dev.tactus.faults.measurements.core.SourceLine;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Turns a table's columns into probes. */
public final class RttTableReader {
  private static final Pattern COUNT = Pattern.compile("\\d{1,5}([.,]0*)?");
  private static final Pattern NO_HOST = Pattern.compile("|[-*]|0\\.0\\.0\\.0|::");

  private final ProbeTable table;
  private final TableColumn roundTrips;
  private final ProbeLog log;

  private RttTableReader(ProbeTable table, ProbeLog log) {
    this.table = table;
    this.log = log;
    roundTrips = table.column(ColumnRole.ROUND_TRIP).orElseThrow();
  }

  /** Says whether this is a table for certain, though a column may hold a tool's output. */
  public static boolean recognizes(List<SourceLine> lines) {
    return TextTableParser.startsWithHeader(lines);
  }

  /** Returns the name of the format. */
  public static String read(List<SourceLine> lines, ProbeLog log) {
    if (RecordTable.isList(lines)) {
      RecordTable records = RecordTable.ofList(lines, log);
      if (records.hasRoundTrips()) {
        return "a list of properties, " + read(records.table(), log);
      }
    }
    return "a table, " + read(TextTableParser.parse(lines, log), log);
  }

  /** Returns words that say which column was read. */
  public static String read(ProbeTable table, ProbeLog log) {
    RttTableReader reader = new RttTableReader(table, log);
    reader.read();
    return "with round trips in " + SourceLine.quote(reader.roundTrips.heading().text());
  }

  private void read() {
    Optional<TableColumn> hops = table.column(ColumnRole.HOP);
    if (hops.isPresent() && !hops.get().cells().stream().allMatch(hops.get().cell(0)::equals)) {
      throw hops.get()
          .error("shows a traceroute, whose probes go to many hosts; keep the last hop");
    }
    Optional<TableColumn> sent = table.column(ColumnRole.SENT).filter(RttTableReader::isCounts);
    if (sent.isPresent() && sent.get().cells().stream().anyMatch(cell -> count(cell) > 1)) {
      readCounts(sent.get());
      return;
    }
    long[] roundTripsNs = ProbeOutcomes.roundTripsNs(table, roundTrips, log);
    RoundTripColumn.likelyTimeoutNs(roundTripsNs)
        .ifPresent(
            ns ->
                log.note(
                    "Round trips of exactly %s ms count as answers; if that is a timeout, empty them."
                        .formatted(ns / 1_000_000)));
    Optional<TableColumn> times =
        table
            .column(ColumnRole.TIME)
            .filter(time -> sent.isEmpty() || !time.heading().equals(sent.get().heading()))
            .map(
                time ->
                    table
                        .column(ColumnRole.DATE)
                        .map(dates -> TimeColumnParser.joined(dates, time))
                        .orElse(time));
    Optional<TableColumn> sequence = table.column(ColumnRole.SEQUENCE);
    rowsByHost()
        .forEach(
            (host, rows) ->
                new ProbeTimeline(
                        rows.stream().mapToLong(row -> roundTripsNs[row]).toArray(),
                        times.map(column -> column.select(rows)),
                        log,
                        host)
                    .addRows(sequence.map(column -> column.select(rows))));
    if (roundTrips.heading().text().equalsIgnoreCase("Time(ms)")
        && times.isEmpty()
        && sequence.isEmpty()
        && LongStream.of(roundTripsNs).noneMatch(ns -> ns == RttSample.LOST)) {
      log.note("Windows PowerShell 5 gives a lost probe no row, so the loss may be higher.");
    }
  }

  /** A column "sent" may hold times too, but those change from row to row. */
  private static boolean isCounts(TableColumn sent) {
    long repeats =
        IntStream.range(1, sent.size()).filter(i -> sent.cell(i).equals(sent.cell(i - 1))).count();
    return sent.heading().unitNs() == 0 && sent.all(COUNT) && repeats * 2 >= sent.size() - 1;
  }

  private static long count(String cell) {
    return (long) Double.parseDouble(cell.replace(',', '.'));
  }

  /** Each row sums up several probes, as a script does that saves ping's last lines. */
  private void readCounts(TableColumn sent) {
    Optional<TableColumn> received =
        table
            .column(ColumnRole.ANSWERED)
            .filter(column -> column.heading().name().matches(".*(received|recv|rcvd?)"));
    TableColumn counted =
        received
            .or(() -> table.column(ColumnRole.LOST))
            .filter(
                column ->
                    received.isPresent()
                        || column.heading().text().matches("(?i)[\\w ]*(lost|dropped)"))
            .orElseThrow(
                () ->
                    sent.error(
                        "counts many probes in a row; add a column 'received' for their loss"));
    long[] meansNs = RoundTripColumn.read(roundTrips, new BitSet());
    rowsByHost()
        .forEach(
            (host, rows) -> {
              for (int row : rows) {
                long probes = count(sent.cell(row));
                if (!COUNT.matcher(counted.cell(row)).matches()
                    || count(counted.cell(row)) > probes) {
                  throw counted.error(row, "must be a count from 0 to " + probes);
                }
                long stated = count(counted.cell(row));
                long replies = received.isPresent() ? stated : probes - stated;
                if (replies > 0 && meansNs[row] == RttSample.LOST) {
                  throw roundTrips.error(row, "is no round trip, though the row counts replies");
                }
                log.host(host, "").addUnlisted(probes, replies, (double) meansNs[row]);
              }
            });
  }

  private Optional<TableColumn> hosts() {
    return table
        .column(ColumnRole.HOST)
        .map(
            hosts ->
                hosts.heading().name().matches("host(name)?|computername")
                        && hosts.cells().stream().allMatch(hosts.cell(0)::equals)
                        && !hosts.cell(0).contains(".")
                    ? table.column(ColumnRole.IP).orElse(hosts)
                    : hosts);
  }

  /** A lost probe may have no address, which does no harm while there is only one host. */
  private Map<String, List<Integer>> rowsByHost() {
    Optional<TableColumn> hosts = hosts();
    // Beside an ICMP error, .NET's address is that of the router which sent it.
    Optional<TableColumn> statuses =
        table
            .column(ColumnRole.STATUS)
            .filter(status -> hosts.isPresent() && hosts.get().heading().name().equals("address"));
    Map<String, List<Integer>> rows = new LinkedHashMap<>();
    for (int row = 0; row < roundTrips.size(); row++) {
      boolean router =
          statuses.isPresent()
              && ProbeOutcomes.ICMP_ERROR.matcher(statuses.get().cell(row)).matches();
      String host = hosts.isPresent() && !router ? ProbeLog.hostKey(hosts.get().cell(row)) : "";
      rows.computeIfAbsent(host, absent -> new ArrayList<>()).add(row);
    }
    List<String> named =
        rows.keySet().stream().filter(NO_HOST.asMatchPredicate().negate()).toList();
    if (named.size() <= 1) {
      return Map.of(String.join("", named), IntStream.range(0, roundTrips.size()).boxed().toList());
    }
    rows.forEach(
        (host, itsRows) -> {
          if (NO_HOST.matcher(host).matches()) {
            throw hosts
                .orElseThrow()
                .error(itsRows.get(0), "names none of the table's several hosts");
          }
        });
    return rows;
  }
}
