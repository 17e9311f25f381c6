package dev.tactus.faults.measurements;

import java.util.List;

/** The cells under one heading, with the lines that they came from. */
record TableColumn(
    SourceLine header, ColumnHeading heading, List<SourceLine> rows, List<String> cells) {
  int size() {
    return cells.size();
  }

  String cell(int row) {
    return cells.get(row);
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
