package dev.tactus.cli.text;

import java.util.ArrayList;
import java.util.List;

/** Lays rows out in columns for a terminal. */
public final class TextTable {
  private TextTable() {}

  /**
   * Returns one line for each row.
   *
   * @param leftAligned how many columns are left-aligned; the rest hold numbers, and are
   *     right-aligned
   */
  public static List<String> lines(List<? extends List<?>> rows, int leftAligned) {
    int[] widths = new int[rows.get(0).size()];
    for (List<?> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], row.get(i).toString().length());
      }
    }
    List<String> lines = new ArrayList<>();
    for (List<?> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        String cell = row.get(i).toString();
        String gap = " ".repeat(widths[i] - cell.length());
        line.append(i < leftAligned ? cell + gap : gap + cell).append("  ");
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines;
  }
}
