package dev.tactus.cli;

import java.util.ArrayList;
import java.util.List;

/** Lays rows out in columns for a terminal. */
public final class Table {
  private Table() {}

  /**
   * Returns one line for each row.
   *
   * @param words how many columns stand to the left; the rest are figures, and stand to the right
   */
  public static List<String> lines(List<? extends List<?>> rows, int words) {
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
        line.append(i < words ? cell + gap : gap + cell).append("  ");
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines;
  }
}
