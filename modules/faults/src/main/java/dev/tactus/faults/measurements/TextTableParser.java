package dev.tactus.faults.measurements;

import dev.tactus.faults.internal.Units;
import dev.tactus.faults.measurements.ColumnHeading.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the table among a file's lines: its header, its separator and its rows of data. */
final class TextTableParser {
  private static final int PREAMBLE_LINES = 100;

  /** A comment or a rule. A spreadsheet's error, such as #N/A or #DIV/0!, is a cell. */
  private static final Pattern NO_DATA =
      Pattern.compile(
          "^\\s*(?:#(?!(?:N/A|NV|[A-Z/0]+[!?])\\s*(?:$|[,;|\\d]))|//|[-=+|:,;\"\\s]*$)");

  private static final Pattern SUMMARY =
      Pattern.compile("(?i)(totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?):?");

  private final SourceLine header;
  private final CellSeparator separator;
  private final List<ColumnHeading> headings;
  private final List<SourceLine> rows = new ArrayList<>();

  private TextTableParser(
      SourceLine header, CellSeparator separator, List<String> names, List<SourceLine> below) {
    this.header = header;
    this.separator = separator;
    headings = new ArrayList<>(names.stream().map(ColumnHeading::of).toList());
    for (SourceLine line : below) {
      if (NO_DATA.matcher(line.text()).find()) {
        continue;
      }
      List<String> cells = separator.split(line.text());
      boolean summary = cells.stream().anyMatch(cell -> SUMMARY.matcher(cell).matches());
      if (!summary && !cells.equals(names) && !(rows.isEmpty() && readUnitRow(cells))) {
        rows.add(line);
      }
    }
  }

  static boolean isHeader(SourceLine line) {
    return !line.text().contains("=")
        && Stream.of(CellSeparator.values()).anyMatch(each -> namesRoundTrip(names(line, each)));
  }

  static TextTableParser find(List<SourceLine> lines) {
    @Nullable TextTableParser candidate = null;
    for (int i = 0; i < Math.min(lines.size(), PREAMBLE_LINES); i++) {
      SourceLine line = lines.get(i);
      List<SourceLine> below = lines.subList(i + 1, lines.size());
      for (CellSeparator separator : CellSeparator.values()) {
        List<String> names = names(line, separator);
        if (separator.occursIn(line.text()) && namesRoundTrip(names)) {
          // A title may hold the word "latency" too, but has no round trip under it.
          TextTableParser start =
              new TextTableParser(
                  line, separator, names, below.subList(0, Math.min(5, below.size())));
          if (start.startsWithData()) {
            return new TextTableParser(line, separator, names, below);
          }
          if (candidate == null || names.size() >= candidate.headings.size()) {
            candidate = new TextTableParser(line, separator, names, below);
          }
        }
      }
    }
    Optional<TextTableParser> headerless = withoutHeader(lines);
    if (headerless.isEmpty() && candidate != null) {
      return candidate;
    }
    return headerless.orElseThrow(
        () ->
            lines
                .get(0)
                .error(
                    "found neither ping's replies nor a column of round trips; name that column"
                        + " rtt_ms, latency_ms or delay_ms. The file starts with "
                        + SourceLine.quote(lines.get(0).text())));
  }

  /** Takes one column as round trips, two as time and round trip, three as sent, back and both. */
  private static Optional<TextTableParser> withoutHeader(List<SourceLine> lines) {
    Optional<SourceLine> first =
        lines.stream().filter(l -> !NO_DATA.matcher(l.text()).find()).findFirst();
    if (first.isEmpty()) {
      return Optional.empty();
    }
    SourceLine line = first.get();
    for (CellSeparator separator : CellSeparator.values()) {
      List<String> cells = separator.split(line.text());
      if (separator.occursIn(line.text())
          && NumberColumnParser.isNumber(cells.get(cells.size() - 1))) {
        List<String> names = List.of();
        if (cells.size() == 1) {
          names = List.of("rtt");
        } else if (cells.size() == 2 && cells.get(0).matches(".*\\d.*")) {
          names = List.of("time", "rtt");
        } else if (cells.size() > 2 && isDifference(cells)) {
          names = new ArrayList<>(List.of("sent", "back", "rtt"));
          names.addAll(cells.subList(3, cells.size()));
        }
        return names.isEmpty()
            ? Optional.empty()
            : Optional.of(
                new TextTableParser(line, separator, names, lines).rejectAmbiguousComma());
      }
    }
    return Optional.empty();
  }

  private TextTableParser rejectAmbiguousComma() {
    if (separator == CellSeparator.COMMA && headings.size() == 2) {
      List<String> first = cells(0);
      for (int row = 1; row < first.size(); row++) {
        if (first.get(row).matches("\\d{1,4}")
            && first.get(row - 1).matches("\\d{1,4}")
            && Integer.parseInt(first.get(row)) <= Integer.parseInt(first.get(row - 1))) {
          throw rows.get(row)
              .error(
                  "the comma may be a separator or a decimal comma; add a header, either"
                      + " time_s,rtt_ms or rtt_ms");
        }
      }
    }
    return this;
  }

  private static boolean isDifference(List<String> cells) {
    return cells.stream().limit(3).allMatch(cell -> cell.matches("\\d{1,18}"))
        && Long.parseLong(cells.get(1)) - Long.parseLong(cells.get(0))
            == Long.parseLong(cells.get(2));
  }

  private static List<String> names(SourceLine line, CellSeparator separator) {
    return separator.split(line.text().replaceFirst("^ *#+ *", ""));
  }

  private static boolean namesRoundTrip(List<String> names) {
    return !Role.ROUND_TRIP.in(names.stream().map(ColumnHeading::of).toList()).isEmpty();
  }

  private boolean readUnitRow(List<String> cells) {
    boolean units = false;
    if (cells.stream().noneMatch(cell -> cell.matches(".*\\d.*"))) {
      for (int column = 0; column < Math.min(cells.size(), headings.size()); column++) {
        long unitNs = Units.unitNs(cells.get(column).replaceAll("[()\\[\\]]", ""));
        if (unitNs != 0) {
          ColumnHeading heading = headings.get(column);
          long known = heading.unitNs() == 0 ? unitNs : heading.unitNs();
          headings.set(column, new ColumnHeading(heading.text(), heading.name(), known));
          units = true;
        }
      }
    }
    return units;
  }

  private boolean startsWithData() {
    if (rows.isEmpty()) {
      return false;
    }
    List<String> cells = separator.split(rows.get(0).text());
    int column = Role.ROUND_TRIP.in(headings).get(0);
    if (column >= cells.size()
        || (separator == CellSeparator.SPACES && cells.size() < headings.size())) {
      return false;
    }
    String cell = cells.get(column);
    return NumberColumnParser.isNumber(cell)
        || (RttTableReader.meansLost(cell)
            && (cells.size() == 1 || NumberColumnParser.isNumber(cells.get(0))));
  }

  /** Returns the column for a role. */
  Optional<TableColumn> column(Role role) {
    List<Integer> columns = role.in(headings);
    if (columns.size() > 1 && role == Role.ROUND_TRIP) {
      throw header.error(
          "both "
              + SourceLine.quote(headings.get(columns.get(0)).text())
              + " and "
              + SourceLine.quote(headings.get(columns.get(1)).text())
              + " may be the round trip; rename the one to ignore");
    }
    return columns.stream()
        .findFirst()
        .map(column -> new TableColumn(header, headings.get(column), rows, cells(column)));
  }

  private List<String> cells(int column) {
    if (rows.isEmpty()) {
      throw header.error("the header has no rows of data under it");
    }
    List<String> values = new ArrayList<>(rows.size());
    for (SourceLine row : rows) {
      List<String> cells = separator.split(row.text());
      if (separator != CellSeparator.SPACES
          && cells.stream().skip(headings.size()).anyMatch(cell -> !cell.isEmpty())) {
        throw row.error(
            "has "
                + cells.size()
                + " cells, but the header has "
                + headings.size()
                + "; put a value that holds the separator in quotes");
      }
      values.add(column < cells.size() ? cells.get(column) : "");
    }
    return values;
  }
}
