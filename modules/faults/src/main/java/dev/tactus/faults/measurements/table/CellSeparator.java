package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.SourceLine;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** The ways to split lines into cells, in the order in which they are tried. */
public enum CellSeparator {
  TAB("\t"),
  SEMICOLON(";"),
  COMMA(","),
  BAR("|"),
  SPACES(" "),
  /** Two spaces or more, so that a name may have several words. */
  GAPS("  "),
  /** One column. No text holds this character. */
  NONE("\0");

  private final String text;

  CellSeparator(String text) {
    this.text = text;
  }

  public static CellSeparator firstIn(String line) {
    return Stream.of(values()).filter(each -> each.occursIn(line)).findFirst().orElseThrow();
  }

  boolean occursIn(String line) {
    return this == NONE || line.strip().contains(text);
  }

  boolean isSpace() {
    return this == SPACES || this == GAPS;
  }

  /** Splits lines, of which the first sets out the columns. */
  public Iterator<TableRow> rows(List<SourceLine> lines) {
    if (!isSpace()) {
      return new CsvRows(lines, text);
    }
    AlignedColumns columns = new AlignedColumns(lines.get(0).text(), text.length());
    return lines.stream().map(line -> new TableRow(line, columns.split(line.text()))).iterator();
  }
}
