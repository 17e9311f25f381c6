package dev.tactus.cli.plan;

import dev.tactus.cli.text.TextTable;
import java.io.PrintWriter;
import java.util.List;

/**
 * A table with a title and notes, for the terminal or the page.
 *
 * @param title what the table shows
 * @param rows its cells, the headings first; the first column names a row and the rest are figures
 * @param notes sentences below the table
 */
record ReportTable(String title, List<List<String>> rows, List<String> notes) {
  void print(PrintWriter out) {
    out.println(title);
    TextTable.lines(rows, 1).forEach(line -> out.println("  " + line));
    notes.forEach(note -> out.println("  " + note));
    out.println();
  }
}
