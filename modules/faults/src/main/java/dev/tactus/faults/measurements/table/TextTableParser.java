package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.SourceLine;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the table among a file's lines: its header, or what stands for one, and its separator. */
final class TextTableParser {
  private static final int PREAMBLE_LINES = 100;
  private static final int PREVIEW_LINES = 40;
  private static final Pattern PING_PLOTTER = Pattern.compile("(?i)^\\W*Sample Information\\W*$");

  private final List<SourceLine> lines;
  private final ProbeLog log;

  private TextTableParser(List<SourceLine> lines, ProbeLog log) {
    this.lines = lines;
    this.log = log;
  }

  /** Where a table starts, and how it is split. Without names, its first row holds them. */
  record Layout(int start, CellSeparator separator, List<String> names) {}

  static ProbeTable parse(List<SourceLine> lines, ProbeLog log) {
    List<SourceLine> logged = LoggedRows.asTable(lines);
    List<SourceLine> rows = logged.isEmpty() ? lines : logged;
    return new TableBodyReader(rows, new TextTableParser(rows, log).find(), log).read();
  }

  /** Says whether the first line names a column of round trips, and the next has one there. */
  static boolean startsWithHeader(List<SourceLine> lines) {
    TextTableParser parser = new TextTableParser(lines, new ProbeLog());
    return Stream.of(CellSeparator.TAB, CellSeparator.SEMICOLON, CellSeparator.COMMA)
        .anyMatch(
            separator ->
                namesRoundTrips(parser.firstCells(0, separator))
                    && parser.startsWithData(new Layout(0, separator, List.of())));
  }

  private static boolean namesRoundTrips(List<String> names) {
    return !ColumnRole.ROUND_TRIP.in(names.stream().map(ColumnHeading::of).toList()).isEmpty();
  }

  private boolean startsWithData(Layout layout) {
    return new TableBodyReader(preview(layout.start()), layout, new ProbeLog()).startsWithData();
  }

  private Layout find() {
    @Nullable Layout candidate = null;
    int mostNames = 0;
    for (int i = 0; i < Math.min(lines.size(), PREAMBLE_LINES); i++) {
      if (lines.get(i).has(PING_PLOTTER) && i + 1 < lines.size()) {
        return pingPlotter(i + 1);
      }
      for (CellSeparator separator : CellSeparator.values()) {
        List<String> names = firstCells(i, separator);
        if (namesRoundTrips(names)) {
          Layout layout = new Layout(i, separator, List.of());
          // A title may hold the word "latency" too, but has no round trip under it.
          if (startsWithData(layout)) {
            return layout;
          }
          if (names.size() >= mostNames && names.stream().noneMatch(NumberColumnParser::isNumber)) {
            candidate = layout;
            mostNames = names.size();
          }
        }
      }
    }
    Optional<Layout> headerless = HeaderlessTable.find(lines);
    if (headerless.isEmpty() && candidate != null) {
      return candidate;
    }
    SourceLine first = lines.get(0);
    return headerless.orElseThrow(
        () ->
            first.error(
                "found neither ping's replies nor a column of round trips; name that column"
                    + " rtt_ms, latency_ms or delay_ms. The file starts with "
                    + first.quoted()));
  }

  private List<SourceLine> preview(int start) {
    return lines.subList(0, Math.min(lines.size(), start + PREVIEW_LINES));
  }

  /** Returns the cells of the row that starts at a line, or none if it cannot be split this way. */
  private List<String> firstCells(int start, CellSeparator separator) {
    try {
      List<String> cells =
          separator.rows(TableBodyReader.from(start, preview(start))).next().cells();
      return cells.size() > 1 || separator == CellSeparator.NONE ? cells : List.of();
    } catch (IllegalArgumentException strayQuote) {
      return List.of();
    }
  }

  /** PingPlotter lists the hops, and then a time and a round trip to each hop in every row. */
  private Layout pingPlotter(int start) {
    CellSeparator separator = CellSeparator.firstIn(lines.get(start).text());
    long hops = firstCells(start, separator).stream().filter(cell -> !cell.isEmpty()).count() - 1;
    if (hops < 1) {
      throw lines.get(start).error("is not a row of PingPlotter's samples");
    }
    List<String> names = new ArrayList<>(List.of("time"));
    names.addAll(Collections.nCopies((int) hops - 1, "router"));
    names.add("rtt_ms");
    log.note("That is the last hop of PingPlotter's export.");
    return new Layout(start, separator, names);
  }
}
