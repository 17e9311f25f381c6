package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.SourceLine;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The columns of a table that have a role. It does not keep the others. */
public final class ProbeTable {
  private final SourceLine header;
  private final List<ColumnHeading> headings;
  private final List<SourceLine> lines = new ArrayList<>();
  private final Map<Integer, List<String>> columns = new HashMap<>();

  ProbeTable(SourceLine header, List<ColumnHeading> headings) {
    this.header = header;
    this.headings = new ArrayList<>(headings);
    for (ColumnRole role : ColumnRole.values()) {
      role.in(headings).forEach(column -> columns.put(column, new ArrayList<>()));
    }
  }

  void add(TableRow row) {
    lines.add(row.line());
    columns.forEach((column, cells) -> cells.add(row.cell(column)));
  }

  /** Gives a column the unit that stands under its name, unless the name has one. */
  void setUnit(int column, long unitNs) {
    ColumnHeading heading = headings.get(column);
    if (heading.unitNs() == 0) {
      headings.set(column, new ColumnHeading(heading.text(), heading.name(), unitNs));
    }
  }

  boolean isEmpty() {
    return lines.isEmpty();
  }

  Optional<TableColumn> column(ColumnRole role) {
    List<Integer> found = role.in(headings).stream().filter(columns::containsKey).toList();
    if (found.size() > 1 && role == ColumnRole.ROUND_TRIP) {
      throw header.error(
          "both %s and %s may be the round trip; rename the one to ignore"
              .formatted(
                  SourceLine.quote(headings.get(found.get(0)).text()),
                  SourceLine.quote(headings.get(found.get(1)).text())));
    }
    if (lines.isEmpty()) {
      throw header.error("the header has no rows of data under it");
    }
    return found.stream()
        .findFirst()
        .map(
            i ->
                new TableColumn(
                    header, headings.get(i), lines, columns.getOrDefault(i, List.of())));
  }
}
