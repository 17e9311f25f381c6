package dev.tactus.faults.trace;

import dev.tactus.faults.internal.Units;
import dev.tactus.faults.trace.Heading.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the table among a file's lines: its header, its separator and its rows of data. */
final class Table {
  private static final int PREAMBLE_LINES = 100;

  /** A comment or a rule. A spreadsheet's error, such as #N/A or #DIV/0!, is a cell. */
  private static final Pattern NO_DATA =
      Pattern.compile(
          "^\\s*(?:#(?!(?:N/A|NV|[A-Z/0]+[!?])\\s*(?:$|[,;|\\d]))|//|[-=+|:,;\"\\s]*$)");

  private static final Pattern SUMMARY =
      Pattern.compile("(?i)(totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?):?");

  private final Line header;
  private final Separator separator;
  private final List<Heading> headings;
  private final List<Line> rows = new ArrayList<>();

  private Table(Line header, Separator separator, List<String> names, List<Line> below) {
    this.header = header;
    this.separator = separator;
    headings = new ArrayList<>(names.stream().map(Heading::of).toList());
    for (Line line : below) {
      if (NO_DATA.matcher(line.text()).find()) {
        continue;
      }
      List<String> cells = separator.split(line.text());
      boolean summary = cells.stream().anyMatch(cell -> SUMMARY.matcher(cell).matches());
      if (!summary && !cells.equals(names) && !(rows.isEmpty() && takeUnits(cells))) {
        rows.add(line);
      }
    }
  }

  static boolean isHeader(Line line) {
    return !line.text().contains("=")
        && Stream.of(Separator.values()).anyMatch(each -> namesRoundTrip(names(line, each)));
  }

  static Table find(List<Line> lines) {
    @Nullable Table doubtful = null;
    for (int i = 0; i < Math.min(lines.size(), PREAMBLE_LINES); i++) {
      Line line = lines.get(i);
      List<Line> below = lines.subList(i + 1, lines.size());
      for (Separator separator : Separator.values()) {
        List<String> names = names(line, separator);
        if (separator.occursIn(line.text()) && namesRoundTrip(names)) {
          // A title may hold the word "latency" too, but no round trip stands under it.
          Table start =
              new Table(line, separator, names, below.subList(0, Math.min(5, below.size())));
          if (start.startsWithData()) {
            return new Table(line, separator, names, below);
          }
          if (doubtful == null || names.size() >= doubtful.headings.size()) {
            doubtful = new Table(line, separator, names, below);
          }
        }
      }
    }
    Optional<Table> bare = withoutHeader(lines);
    if (bare.isEmpty() && doubtful != null) {
      return doubtful;
    }
    return bare.orElseThrow(
        () ->
            lines
                .get(0)
                .wrong(
                    "found neither ping's replies nor a column of round trips; name that column"
                        + " rtt_ms, latency_ms or delay_ms. The file starts with "
                        + Line.quote(lines.get(0).text())));
  }

  /** Takes one column as round trips, two as time and round trip, three as sent, back and both. */
  private static Optional<Table> withoutHeader(List<Line> lines) {
    Optional<Line> first =
        lines.stream().filter(l -> !NO_DATA.matcher(l.text()).find()).findFirst();
    if (first.isEmpty()) {
      return Optional.empty();
    }
    Line line = first.get();
    for (Separator separator : Separator.values()) {
      List<String> cells = separator.split(line.text());
      if (separator.occursIn(line.text()) && Numbers.isNumber(cells.get(cells.size() - 1))) {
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
            : Optional.of(new Table(line, separator, names, lines).checkedAsBare());
      }
    }
    return Optional.empty();
  }

  private Table checkedAsBare() {
    if (separator == Separator.COMMA && headings.size() == 2) {
      List<String> first = cells(0);
      for (int row = 1; row < first.size(); row++) {
        if (first.get(row).matches("\\d{1,4}")
            && first.get(row - 1).matches("\\d{1,4}")
            && Integer.parseInt(first.get(row)) <= Integer.parseInt(first.get(row - 1))) {
          throw rows.get(row)
              .wrong(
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

  private static List<String> names(Line line, Separator separator) {
    return separator.split(line.text().replaceFirst("^ *#+ *", ""));
  }

  private static boolean namesRoundTrip(List<String> names) {
    return !Role.ROUND_TRIP.in(names.stream().map(Heading::of).toList()).isEmpty();
  }

  private boolean takeUnits(List<String> cells) {
    boolean units = false;
    if (cells.stream().noneMatch(cell -> cell.matches(".*\\d.*"))) {
      for (int column = 0; column < Math.min(cells.size(), headings.size()); column++) {
        long unitNs = Units.unitNs(cells.get(column).replaceAll("[()\\[\\]]", ""));
        if (unitNs != 0) {
          Heading heading = headings.get(column);
          long known = heading.unitNs() == 0 ? unitNs : heading.unitNs();
          headings.set(column, new Heading(heading.text(), heading.name(), known));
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
        || (separator == Separator.SPACES && cells.size() < headings.size())) {
      return false;
    }
    String cell = cells.get(column);
    return Numbers.isNumber(cell)
        || (TableTrace.meansLost(cell) && (cells.size() == 1 || Numbers.isNumber(cells.get(0))));
  }

  /** Returns the column for a role. */
  Optional<Column> column(Role role) {
    List<Integer> columns = role.in(headings);
    if (columns.size() > 1 && role == Role.ROUND_TRIP) {
      throw header.wrong(
          "both "
              + Line.quote(headings.get(columns.get(0)).text())
              + " and "
              + Line.quote(headings.get(columns.get(1)).text())
              + " may be the round trip; rename the one to ignore");
    }
    return columns.stream()
        .findFirst()
        .map(column -> new Column(header, headings.get(column), rows, cells(column)));
  }

  private List<String> cells(int column) {
    if (rows.isEmpty()) {
      throw header.wrong("the header has no rows of data under it");
    }
    List<String> values = new ArrayList<>(rows.size());
    for (Line row : rows) {
      List<String> cells = separator.split(row.text());
      if (separator != Separator.SPACES
          && cells.stream().skip(headings.size()).anyMatch(cell -> !cell.isEmpty())) {
        throw row.wrong(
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
