package dev.tactus.faults.trace;

import java.util.List;

/** The cells under one heading, with the lines that they came from. */
record Column(Line header, Heading heading, List<Line> rows, List<String> cells) {
  int size() {
    return cells.size();
  }

  String cell(int row) {
    return cells.get(row);
  }

  IllegalArgumentException wrong(int row, String cause) {
    return rows.get(row)
        .wrong(Line.quote(cell(row)) + " in column " + Line.quote(heading.text()) + " " + cause);
  }

  IllegalArgumentException wrong(String cause) {
    return header.wrong("column " + Line.quote(heading.text()) + " " + cause);
  }
}
