package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.SourceLine;
import dev.tactus.faults.measurements.table.TextTableParser.Layout;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Names the columns of a table without a header, by what their first rows hold. */
final class HeaderlessTable {
  private static final int SAMPLED_ROWS = 1_000;
  private static final int TITLE_LINES = 10;
  private static final String NUMBER = "number";
  private static final Pattern DATE = Pattern.compile("\\d{1,4}([-/.])\\d{1,2}\\1\\d{2,4}");
  private static final Pattern CLOCK =
      Pattern.compile("(?:[^:]*[ T])?\\d\\d?:\\d\\d(?!\\d|.*::).*");
  private static final Pattern UNIX_TIME = Pattern.compile("1\\d{9}(\\d{3}){0,3}([.,]\\d+)?");
  private static final Pattern HOST =
      Pattern.compile("[\\w-]++(\\.[\\w-]++)++|[\\p{XDigit}:]*::\\S*");
  private static final Pattern WHOLE = Pattern.compile("\\d{1,18}");

  private final List<TableRow> rows = new ArrayList<>();
  private final CellSeparator separator;

  private HeaderlessTable(List<SourceLine> lines, CellSeparator separator) {
    this.separator = separator;
    List<SourceLine> data =
        lines.stream()
            .filter(line -> !TableBodyReader.holdsNoData(line))
            .limit(SAMPLED_ROWS)
            .toList();
    try {
      for (Iterator<TableRow> each = separator.rows(data); each.hasNext(); ) {
        rows.add(each.next());
      }
    } catch (IllegalArgumentException strayQuote) {
      // The rows before it are sample enough, and reading the table names the line.
    }
  }

  /** Returns nothing unless exactly one column can be the round trips. */
  static Optional<Layout> find(List<SourceLine> lines) {
    List<SourceLine> above = new ArrayList<>();
    for (int start = 0; start < lines.size() && above.size() < TITLE_LINES; start++) {
      if (TableBodyReader.holdsNoData(lines.get(start))) {
        continue;
      }
      for (CellSeparator separator : CellSeparator.values()) {
        // A line of several cells is a header of unknown names, and no title.
        if (above.stream()
            .noneMatch(title -> separator.occursIn(title.text().replaceFirst("[,;\\s]+$", "")))) {
          List<String> names =
              new HeaderlessTable(lines.subList(start, lines.size()), separator).names();
          if (!names.isEmpty() && (above.isEmpty() || names.size() > 1)) {
            return Optional.of(new Layout(start, separator, names));
          }
        }
      }
      above.add(lines.get(start));
    }
    return Optional.empty();
  }

  private List<String> names() {
    int width =
        rows.stream()
            .limit(20)
            .filter(this::isData)
            .mapToInt(row -> row.cells().size())
            .max()
            .orElse(0);
    if (width == 0 || !isData(rows.get(0)) || (width == 1) != (separator == CellSeparator.NONE)) {
      return List.of();
    }
    if (width == 1) {
      return isRoundTrip(rows.get(0).cell(0)) ? List.of("rtt") : List.of();
    }
    if (holdsDifference(rows.get(0))) {
      return Stream.concat(Stream.of("sent", "back", "rtt"), Stream.generate(() -> "other"))
          .limit(width)
          .toList();
    }
    List<String> names = new ArrayList<>(IntStream.range(0, width).mapToObj(this::kind).toList());
    if (Collections.frequency(names, NUMBER) == 2 && names.get(0).equals(NUMBER)) {
      if (names.contains("time") || !isRoundTrip(rows.get(0).cell(names.lastIndexOf(NUMBER)))) {
        return List.of();
      }
      if (separator == CellSeparator.COMMA && width == 2) {
        refuseDecimalComma();
      }
      requireTimes();
      names.set(0, "time");
    }
    int column = names.indexOf(NUMBER);
    if (Collections.frequency(names, NUMBER) != 1
        || names.contains("text")
        || !isRoundTrip(rows.get(0).cell(column))) {
      return List.of();
    }
    refuseFlags(column);
    refuseCounter(column);
    names.set(column, "rtt");
    return names;
  }

  private boolean isData(TableRow row) {
    return row.cells().stream()
            .anyMatch(
                cell -> (!cell.isEmpty() && isRoundTrip(cell)) || CLOCK.matcher(cell).matches())
        || HOST.matcher(row.cell(0)).matches();
  }

  private static boolean isRoundTrip(String cell) {
    return RoundTripColumn.isRoundTrip(cell) || RoundTripColumn.meansLost(cell);
  }

  private static boolean holdsDifference(TableRow row) {
    return IntStream.range(0, 3).allMatch(i -> WHOLE.matcher(row.cell(i)).matches())
        && Long.parseLong(row.cell(1)) - Long.parseLong(row.cell(0)) == Long.parseLong(row.cell(2));
  }

  /** Goes by the first cell that is neither empty nor a word for a loss. */
  private String kind(int column) {
    List<String> cells = cells(column).filter(cell -> !cell.isEmpty()).toList();
    String cell =
        cells.stream().filter(each -> !RoundTripColumn.meansLost(each)).findFirst().orElse("");
    if (cell.isEmpty()) {
      // Either nothing was answered, or these words stand beside the round trips.
      return cells.isEmpty()
          ? ""
          : column == 1 && rows.get(0).cells().size() == 2 ? NUMBER : "status";
    }
    if (DATE.matcher(cell).matches()) {
      return "date";
    }
    if (CLOCK.matcher(cell).matches() || UNIX_TIME.matcher(cell).matches()) {
      return "time";
    }
    if (RoundTripColumn.isRoundTrip(cell)) {
      return NUMBER;
    }
    if (ProbeOutcomes.isKnownStatus(cell)) {
      return "status";
    }
    return HOST.matcher(cell).matches() ? "host" : "text";
  }

  private Stream<String> cells(int column) {
    return rows.stream().filter(this::isData).map(row -> row.cell(column));
  }

  /** Times would rise from row to row, and the whole parts of round trips need not. */
  private void refuseDecimalComma() {
    int before = -1;
    for (TableRow row : rows) {
      int number = row.cell(0).matches("\\d{1,4}") ? Integer.parseInt(row.cell(0)) : -1;
      if (number >= 0 && number <= before) {
        throw row.line()
            .error(
                "the comma may be a separator or a decimal comma; add a header, either time_s,rtt_ms"
                    + " or rtt_ms");
      }
      before = number;
    }
  }

  /** Times go mostly one way, which round trips do not. */
  private void requireTimes() {
    double[] steps = steps(0);
    long rises = DoubleStream.of(steps).filter(step -> step > 0).count();
    long falls = DoubleStream.of(steps).filter(step -> step < 0).count();
    if (Math.min(rises, falls) * 4 > steps.length) {
      throw error(
          "the first column does not rise as times do, so either may be the round trip; add a header"
              + " that names it rtt_ms");
    }
    long ones = DoubleStream.of(steps).filter(step -> Math.abs(step) == 1).count();
    if (cells(0).allMatch(WHOLE.asMatchPredicate())
        && ones * 2 > steps.length
        && ones < rises + falls
        && rows.stream().noneMatch(row -> RoundTripColumn.meansLost(row.cell(1)))) {
      throw error(
          "the first column may be seconds, or sequence numbers with a gap for each loss; add a"
              + " header, either time_s,rtt_ms or seq,rtt_ms");
    }
  }

  private void refuseFlags(int column) {
    if (cells(column).allMatch(cell -> cell.matches("[01]"))
        && cells(column).distinct().count() > 1) {
      throw error(
          "a column of 0 and 1 may say only whether the host was up; if these are round trips, add"
              + " a header that names them rtt_ms");
    }
  }

  /** Beside empty cells or a status, the only numbers may be those of the rows. */
  private void refuseCounter(int column) {
    double[] steps = steps(column);
    if (steps.length >= (column == 0 ? 2 : 9)
        && steps[0] > 0
        && DoubleStream.of(steps).allMatch(step -> Math.abs(step - steps[0]) < 1e-6)) {
      throw error(
          "the only column of numbers rises evenly, like a clock; if these are round trips, add a"
              + " header that names them rtt_ms");
    }
  }

  /** Returns the differences between a column's plain numbers. */
  private double[] steps(int column) {
    double[] values =
        cells(column)
            .filter(cell -> cell.matches("-?\\d+([.,]\\d+)?"))
            .mapToDouble(cell -> Double.parseDouble(cell.replace(',', '.')))
            .toArray();
    return IntStream.range(1, values.length).mapToDouble(i -> values[i] - values[i - 1]).toArray();
  }

  private IllegalArgumentException error(String cause) {
    return rows.get(0).line().error(cause);
  }
}
