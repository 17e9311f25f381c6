package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.SourceLine;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes a table of records with named values: JSON objects, or PowerShell's Format-List. */
public final class RecordTable {
  private static final int MAX_KEYS = 1_000;
  private static final int UNUSED = -1;
  private static final Pattern PROPERTY =
      Pattern.compile("\\s*+(\\w[\\w ()]{0,40}?) ++:(?: (.*))?");

  private final Map<String, Integer> columnByKey = new HashMap<>();
  private final List<ColumnHeading> headings = new ArrayList<>();
  private final List<TableRow> rows = new ArrayList<>();

  /** Says whether most of the first lines are of the form "Name : value". */
  static boolean isList(List<SourceLine> lines) {
    List<SourceLine> first = lines.subList(0, Math.min(lines.size(), 20));
    long properties =
        first.stream().filter(line -> PROPERTY.matcher(line.text()).matches()).count();
    return properties > 0.7 * first.size();
  }

  /** A record ends where a name comes again. */
  static RecordTable ofList(List<SourceLine> lines, ProbeLog log) {
    RecordTable table = new RecordTable();
    Map<String, String> values = new LinkedHashMap<>();
    SourceLine start = lines.get(0);
    for (SourceLine line : lines) {
      Matcher property = PROPERTY.matcher(line.text());
      if (!property.matches()) {
        log.skip(line);
        continue;
      }
      if (values.containsKey(property.group(1))) {
        table.add(start, values);
        values.clear();
      }
      start = values.isEmpty() ? line : start;
      values.put(property.group(1), property.group(2) == null ? "" : property.group(2).strip());
    }
    table.add(start, values);
    return table;
  }

  public void add(SourceLine line, Map<String, String> values) {
    List<String> cells = new ArrayList<>();
    values.forEach(
        (key, value) -> {
          int column = columnByKey.computeIfAbsent(key, this::newColumn);
          while (cells.size() <= column) {
            cells.add("");
          }
          if (column != UNUSED) {
            cells.set(column, value);
          }
        });
    if (columnByKey.size() > MAX_KEYS) {
      throw line.error("the records have more than the limit of 1,000 different keys");
    }
    rows.add(new TableRow(line, cells));
  }

  private int newColumn(String key) {
    ColumnHeading heading = ColumnHeading.of(key);
    if (!ColumnRole.knows(heading)) {
      return UNUSED;
    }
    headings.add(heading);
    return headings.size() - 1;
  }

  public boolean isEmpty() {
    return rows.isEmpty();
  }

  public boolean hasRoundTrips() {
    return !ColumnRole.ROUND_TRIP.in(headings).isEmpty();
  }

  public ProbeTable table() {
    ProbeTable table = new ProbeTable(rows.get(0).line(), headings);
    for (TableRow row : rows) {
      if (row.cells().isEmpty()) {
        throw row.line().error("this record has none of the keys of a probe; delete it");
      }
      table.add(row);
    }
    return table;
  }
}
