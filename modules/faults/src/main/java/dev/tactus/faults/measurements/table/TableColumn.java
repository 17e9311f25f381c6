package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.SourceLine;
import java.util.List;
import java.util.regex.Pattern;

/** The cells under one heading, with the lines that they came from. */
record TableColumn(
    SourceLine header, ColumnHeading heading, List<SourceLine> rows, List<String> cells) {
  int size() {
    return cells.size();
  }

  String cell(int row) {
    return cells.get(row);
  }

  boolean all(Pattern pattern) {
    return cells.stream().allMatch(cell -> pattern.matcher(cell).matches());
  }

  /** Returns the column with only these rows. */
  TableColumn select(List<Integer> chosen) {
    return new TableColumn(
        header,
        heading,
        chosen.stream().map(rows::get).toList(),
        chosen.stream().map(cells::get).toList());
  }

  IllegalArgumentException error(int row, String cause) {
    return rows.get(row)
        .error(
            SourceLine.quote(cell(row))
                + " in column "
                + SourceLine.quote(heading.text())
                + " "
                + cause);
  }

  IllegalArgumentException error(String cause) {
    return header.error("column " + SourceLine.quote(heading.text()) + " " + cause);
  }
}
