package dev.tactus.faults.measurements.table;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.tactus.faults.measurements.core.SourceLine;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;

/** Splits lines as RFC 4180 does, and refuses a stray quote that would swallow rows. */
final class CsvRows implements Iterator<TableRow> {
  /** A last line that comes back as a row of its own, unless a quote is still open. */
  private static final String END = "\1";

  private final List<SourceLine> lines;
  private final String separator;
  private final Iterator<CsvRecord> records;
  private int nextLine;

  CsvRows(List<SourceLine> lines, String separator) {
    this.lines = lines;
    this.separator = separator;
    StringBuilder text = new StringBuilder();
    lines.forEach(line -> text.append(line.text()).append('\n'));
    records =
        CsvReader.builder()
            .fieldSeparator(separator)
            .skipEmptyLines(false)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .trimWhitespacesAroundQuotes(true)
            .ofCsvRecord(text.append(END).toString())
            .iterator();
  }

  @Override
  public boolean hasNext() {
    return nextLine < lines.size();
  }

  @Override
  public TableRow next() {
    SourceLine line = lines.get(nextLine);
    List<String> cells;
    try {
      cells = records.next().getFields();
    } catch (CsvParseException malformed) {
      throw line.error("a cell goes on after its closing quote; write a quote within it as \"\"");
    }
    for (String cell : cells) {
      if (cell.indexOf('\n') >= 0) {
        nextLine += (int) cell.chars().filter(c -> c == '\n').count();
        if (nextLine >= lines.size() || holdsRows(cell, cells.size())) {
          throw line.error("a quote opens here, and takes in the rows below; close or delete it");
        }
      }
    }
    nextLine++;
    return new TableRow(line, cells.stream().map(String::strip).toList());
  }

  private boolean holdsRows(String cell, int columns) {
    return columns > 1
        && cell.lines()
            .skip(1)
            .allMatch(
                line ->
                    line.split(Pattern.quote(separator), -1).length >= columns
                        && line.matches(".*\\d.*"));
  }
}
