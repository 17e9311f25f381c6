package dev.tactus.faults.measurements.table;

import dev.tactus.faults.measurements.core.SourceLine;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Watches for blank lines among the probes. Where round trips are the only column, such a line may
 * be an empty cell, which is a loss, or mere spacing.
 */
final class BlankRows {
  private final Set<Integer> gaps = new HashSet<>();
  private final List<SourceLine> lines;
  private int next;
  private int emptyRows;
  private int probes;
  private int firstBlank;

  BlankRows(List<SourceLine> lines) {
    this.lines = lines;
  }

  void emptyRow() {
    emptyRows += probes > 0 ? 1 : 0;
  }

  void probe(TableRow row) {
    while (lines.get(next).number() < row.line().number()) {
      next++;
    }
    int gap = emptyRows + (next == 0 ? 0 : row.line().number() - lines.get(next - 1).number() - 1);
    emptyRows = 0;
    if (next > 0) {
      gaps.add(gap);
    }
    if (probes++ > 0 && gap > 0 && firstBlank == 0) {
      firstBlank = row.line().number() - 1;
    }
  }

  /** The same gap before every row is spacing. */
  void refuseIfAmbiguous() {
    if (firstBlank != 0 && gaps.size() > 1) {
      throw new SourceLine(firstBlank, "")
          .error("a blank line may be a loss or mere spacing; write 'lost' in it, or delete it");
    }
  }
}
