package dev.tactus.faults.measurements.table;

import dev.tactus.faults.internal.Units;
import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.SourceLine;
import dev.tactus.faults.measurements.table.TextTableParser.Layout;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sorts a table's rows into probes and the rest: rules, units, totals, comments and a footer. */
final class TableBodyReader {
  /**
   * Also a Windows prompt, and the banner of a transcript. A spreadsheet's error, such as #N/A or
   * #DIV/0!, is a cell.
   */
  private static final Pattern COMMENT =
      Pattern.compile(
          "^\\s*+(?:#(?!(?:N/A|NV|[A-Z/0]+[!?])\\s*(?:$|[,;|\\d]))|//"
              + "|(?:PS /|(?:PS )?[A-Z]:\\\\)[^>]*+>|\\*{8,}+\\s*$"
              + "|(?:Windows )?PowerShell transcript |End time: \\d{14})");

  private static final Pattern RULE = Pattern.compile("^[-=+|:,;\"\\s]*+$");
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?i)((grand |sub)?totals?|sum|count|average|avg|mean|median|min(imum)?|max(imum)?"
              + "|std ?dev):?");

  /** PowerShell names the host above each group of rows. */
  private static final Pattern GROUP =
      Pattern.compile("(?i)\\s*+(?:Destination|Target): (\\S+)\\s*");

  /** Windows PowerShell 5 prints an error of several lines in place of a lost probe's row. */
  private static final Pattern PING_ERROR = Pattern.compile("(?i)^Test-Connection ?: \\S");

  private final List<SourceLine> lines;
  private final Layout layout;
  private final ProbeLog log;
  private final Iterator<TableRow> rows;
  private final List<String> names;
  private final List<ColumnHeading> headings;
  private final int roundTripColumn;
  private final ProbeTable table;
  private String group = "";
  private boolean inError;

  TableBodyReader(List<SourceLine> lines, Layout layout, ProbeLog log) {
    this.lines = lines;
    this.layout = layout;
    this.log = log;
    List<SourceLine> losses = new ArrayList<>();
    for (SourceLine line : lines.subList(0, layout.start())) {
      if (line.has(PING_ERROR)) {
        losses.add(line);
      } else if (!readGroup(line) && !line.has(RULE)) {
        log.skip(line);
      }
    }
    rows = layout.separator().rows(from(layout.start(), lines));
    names = layout.names().isEmpty() ? rows.next().cells() : layout.names();
    headings = new ArrayList<>(names.stream().map(ColumnHeading::of).toList());
    roundTripColumn = ColumnRole.ROUND_TRIP.in(headings).get(0);
    if (!group.isEmpty()) {
      headings.add(ColumnHeading.of("destination"));
    }
    table = new ProbeTable(lines.get(layout.start()), headings);
    losses.forEach(line -> table.add(new TableRow(line, List.of())));
  }

  static boolean holdsNoData(SourceLine line) {
    return line.has(COMMENT) || line.has(RULE);
  }

  /** Returns the lines to split: the header without a leading #, and no comments. */
  static List<SourceLine> from(int start, List<SourceLine> lines) {
    SourceLine header = lines.get(start);
    String text = header.text().replaceFirst("^ *#+ *", "");
    return Stream.concat(
            Stream.of(new SourceLine(header.number(), text)),
            lines.subList(start + 1, lines.size()).stream().filter(line -> !isComment(line)))
        .toList();
  }

  /** A line with a lone quote may be the end of a cell that holds a line break. */
  private static boolean isComment(SourceLine line) {
    return line.has(COMMENT) && line.text().chars().filter(c -> c == '"').count() % 2 == 0;
  }

  boolean startsWithData() {
    try {
      while (rows.hasNext()) {
        TableRow row = rows.next();
        if (isProbe(row)) {
          String cell = row.cell(roundTripColumn);
          return row.cells().size() >= (layout.separator().isSpace() ? names.size() : 0)
              && roundTripColumn < row.cells().size()
              && (RoundTripColumn.isRoundTrip(cell)
                  || (RoundTripColumn.meansLost(cell)
                      && (row.cells().size() == 1
                          || row.cells().stream().anyMatch(NumberColumnParser::isNumber))));
        }
      }
      return false;
    } catch (IllegalArgumentException strayQuote) {
      return false;
    }
  }

  ProbeTable read() {
    List<TableRow> footer = new ArrayList<>();
    BlankRows blanks = new BlankRows(lines);
    while (rows.hasNext()) {
      TableRow row = rows.next();
      if (!isProbe(row)) {
        if (row.cell(roundTripColumn).isEmpty()) {
          blanks.emptyRow();
        }
      } else if (isProse(row)) {
        footer.add(row);
      } else {
        // Prose between probes may stand for a loss, so it must read as one.
        footer.forEach(this::add);
        footer.clear();
        blanks.probe(row);
        add(row);
      }
    }
    footer.forEach(row -> log.skip(row.line()));
    lines.stream().skip(layout.start() + 1L).filter(TableBodyReader::isComment).forEach(log::skip);
    if (hasOneColumn()) {
      blanks.refuseIfAmbiguous();
    }
    return table;
  }

  private boolean hasOneColumn() {
    return names.stream().filter(name -> !name.isEmpty()).count() == 1;
  }

  private boolean isProbe(TableRow row) {
    if (readError(row) || readGroup(row.line()) || row.cells().equals(names) || readUnits(row)) {
      return false;
    }
    if (row.line().has(RULE)) {
      // A lone cell that is quoted and empty, or a dash, is a loss.
      return hasOneColumn() && row.line().text().strip().matches("(\"\"|\"?-\"?)[,;]*");
    }
    if (row.line().has(COMMENT) || isTotal(row)) {
      log.skip(row.line());
      return false;
    }
    return true;
  }

  /** Takes an error for a loss, and the lines up to the next round trip for its details. */
  private boolean readError(TableRow row) {
    if (row.line().has(PING_ERROR)) {
      table.add(new TableRow(row.line(), List.of()));
      inError = true;
    } else if (inError) {
      inError =
          row.line().text().strip().startsWith("+")
              || !RoundTripColumn.isRoundTrip(row.cell(roundTripColumn));
    }
    return inError;
  }

  private boolean readGroup(SourceLine line) {
    Matcher host = GROUP.matcher(line.text());
    boolean found = layout.separator().isSpace() && host.matches();
    group = found ? host.group(1) : group;
    return found;
  }

  /** A label that has its own value to its right is a statistic beside the table, not a total. */
  private static boolean isTotal(TableRow row) {
    List<String> filled = row.cells().stream().filter(cell -> !cell.isEmpty()).toList();
    return !filled.isEmpty()
        && (TOTAL.matcher(filled.get(0)).matches()
            || TOTAL.matcher(filled.get(filled.size() - 1)).matches());
  }

  private boolean readUnits(TableRow row) {
    boolean units = false;
    if (row.line().text().chars().noneMatch(Character::isDigit)) {
      for (int column = 0; column < names.size(); column++) {
        long unitNs = Units.unitNs(row.cell(column).replaceAll("[()\\[\\]]", ""));
        if (unitNs != 0 && unitNs <= ProbeLog.SECOND_NS) {
          table.setUnit(column, unitNs);
          units = true;
        }
      }
    }
    return units;
  }

  /** Says whether a row starts with words, and has no round trip or anything that means a loss. */
  private boolean isProse(TableRow row) {
    String cell = row.cell(roundTripColumn);
    if (table.isEmpty() || RoundTripColumn.isRoundTrip(cell)) {
      return false;
    }
    boolean sentence = row.cell(0).matches("\\W*\\p{L}.* .*|\\(\\d+ rows?\\)");
    boolean alone = row.cells().stream().skip(1).allMatch(String::isEmpty);
    return layout.separator().isSpace()
        ? row.cells().size() != names.size() && row.cell(0).matches("\\W*\\p{L}.*") && !hasLoss(row)
        : sentence && alone && !hasLoss(row);
  }

  private static boolean hasLoss(TableRow row) {
    return ProbeOutcomes.FAILURE.matcher(row.line().text()).find();
  }

  private void add(TableRow row) {
    int size = row.cells().size();
    if (layout.separator().isSpace()) {
      // Only a last cell can be missing without moving the others.
      boolean lastMissing =
          size == names.size() - 1
              && (roundTripColumn == size
                  || names.get(size).matches("(?i)(note|comment|remark)s?"));
      if (size < names.size() && !lastMissing) {
        throw row.line()
            .error(
                "has %s cells under %s names, and its spaces do not show which is empty; write -"
                        .formatted(size, names.size())
                    + " in that cell");
      }
    } else if (overflows(row)) {
      throw row.line()
          .error(
              "has %s cells, but the header has %s; put a value that holds the separator in quotes"
                  .formatted(size, names.size()));
    }
    table.add(headings.size() == names.size() ? row : withGroup(row));
  }

  /** Cells that stand beside the table, after an empty one or a label, do no harm. */
  private boolean overflows(TableRow row) {
    int named = names.size();
    while (names.get(named - 1).isEmpty()) {
      named--;
    }
    return !row.cell(names.size()).isEmpty()
        && !row.cell(named).isEmpty()
        && !TOTAL.matcher(row.cell(named)).matches();
  }

  private TableRow withGroup(TableRow row) {
    Stream<String> cells = IntStream.range(0, names.size()).mapToObj(row::cell);
    return new TableRow(row.line(), Stream.concat(cells, Stream.of(group)).toList());
  }
}
