package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.SourceLine;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewrites rows that no separator splits well as cells between tabs: a script's log, and rows that
 * were copied from PowerShell without their header.
 */
final class LoggedRows {
  private static final String ZONE = "(?:Z|[-+]\\d\\d:?\\d\\d| [A-Z]{2,3}T| UTC)?+";

  /** Only {@code date} puts the year last. After any other clock, 2031 is a round trip. */
  private static final String STAMP =
      "\\[?(1\\d{9}(?:\\.\\d+)?+"
          + ("|\\p{L}{3} \\p{L}{3} +\\d+ \\d\\d:\\d\\d:\\d\\d(?: [AP]M)?+" + ZONE + " 20\\d\\d")
          + "|[^:,;\\t]{0,32}?\\d:\\d\\d:\\d\\d(?:\\.\\d+|,\\d{3}(?= (?![mµu]?s$)))?+(?: ?[AP]M)?+"
          + ZONE
          + ")]?(?::| -(?= ))?";

  private static final String LABEL = "(?:(?:time|rtt)=|(?:ping|latency|rtt): ?)";
  private static final String ROUND_TRIP = "(\\d+(?:[.,]\\d+)?(?: ?[mµu]?s)?|[\\p{L} .*]*)";

  /** The groups of a row's pattern are its cells. */
  private record Shape(String header, Pattern row) {
    Shape(String header, String row) {
      this(header, Pattern.compile(row));
    }
  }

  private static final List<Shape> SHAPES =
      List.of(
          new Shape("time\trtt", STAMP + "(?: +|$)(?i:" + LABEL + ")?" + ROUND_TRIP),
          new Shape("rtt", "(?i)" + LABEL + ROUND_TRIP),
          new Shape(
              "Address\tLatency (ms)\tStatus",
              "\\d+ +\\S+ +([*\\p{XDigit}.:]+) +(\\d+|\\*) +(?:\\d+|\\*) +(\\p{Lu}\\S+)"),
          new Shape(
              "Destination\tIPV4Address\tTime(ms)",
              "\\S+ {2,}(\\S+) +(\\d+(?:\\.\\d+){3}) +(?:\\S*:\\S* +)?32 +(\\d+)"));

  private LoggedRows() {}

  /** Returns a header and the rows, or nothing unless all rows have one shape. */
  static List<SourceLine> asTable(List<SourceLine> lines) {
    for (Shape shape : SHAPES) {
      List<SourceLine> table = new ArrayList<>(List.of(new SourceLine(0, shape.header())));
      for (SourceLine line : lines) {
        Matcher row = shape.row().matcher(line.text().strip());
        if (row.matches()) {
          List<String> cells = new ArrayList<>();
          for (int group = 1; group <= row.groupCount(); group++) {
            cells.add('"' + row.group(group) + '"');
          }
          table.add(new SourceLine(line.number(), String.join("\t", cells)));
        } else if (TableBodyReader.holdsNoData(line)) {
          table.add(line);
        } else {
          break;
        }
      }
      if (table.size() > lines.size() && !lines.stream().allMatch(TableBodyReader::holdsNoData)) {
        table.set(0, new SourceLine(lines.get(0).number(), shape.header()));
        return table;
      }
    }
    return List.of();
  }
}
