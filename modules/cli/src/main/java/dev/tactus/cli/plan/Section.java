package dev.tactus.cli.plan;

import java.io.PrintWriter;
import java.util.List;

/**
 * A part of an answer, for the terminal or the page.
 *
 * @param title what the table shows
 * @param rows its cells, the headings first; the first column names a row and the rest are figures
 * @param notes sentences below the table
 */
record Section(String title, List<List<String>> rows, List<String> notes) {
  void print(PrintWriter out) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    out.println(title);
    for (List<String> row : rows) {
      var line = new StringBuilder("  ").append(row.get(0));
      line.append(" ".repeat(widths[0] - row.get(0).length()));
      for (int i = 1; i < widths.length; i++) {
        line.append(" ".repeat(2 + widths[i] - row.get(i).length())).append(row.get(i));
      }
      out.println(line.toString().stripTrailing());
    }
    notes.forEach(note -> out.println("  " + note));
    out.println();
  }
}
