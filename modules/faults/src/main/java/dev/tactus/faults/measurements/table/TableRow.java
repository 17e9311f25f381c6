package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.SourceLine;
import java.util.List;

/**
 * A row's cells, without quotes or the spaces around them.
 *
 * @param line the line on which it starts
 */
public record TableRow(SourceLine line, List<String> cells) {
  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }
}
