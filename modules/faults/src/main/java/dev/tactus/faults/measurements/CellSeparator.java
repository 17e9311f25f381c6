package dev.tactus.faults.measurements;

import dev.tactus.faults.internal.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The ways to split a line into cells, in the order in which they are tried. */
enum CellSeparator {
  TAB('\t'),
  SEMICOLON(';'),
  COMMA(','),
  BAR('|'),
  SPACES(' '),
  NONE('\n');

  private static final Pattern DATE = Pattern.compile("\\d{1,4}([-/.])\\d{1,2}\\1\\d{1,4}");

  private final char character;

  CellSeparator(char character) {
    this.character = character;
  }

  boolean occursIn(String text) {
    return this == NONE || text.strip().indexOf(character) >= 0;
  }

  List<String> split(String text) {
    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"') {
        quoted = !quoted;
      } else if (!quoted && (c == character || (this == SPACES && c == '\t'))) {
        add(cells, cell.toString().strip());
        cell.setLength(0);
      } else {
        cell.append(c);
      }
    }
    add(cells, cell.toString().strip());
    return cells;
  }

  /** Between spaces, a unit stays with its name or number, and a time of day with its date. */
  private void add(List<String> cells, String cell) {
    int last = cells.size() - 1;
    if (this != SPACES) {
      cells.add(cell);
    } else if (last >= 0 && continues(cells.get(last), cell)) {
      cells.set(last, cells.get(last) + " " + cell);
    } else if (!cell.isEmpty()) {
      cells.add(cell);
    }
  }

  private static boolean continues(String before, String cell) {
    return cell.startsWith("(")
        || cell.startsWith("[")
        || (cell.length() <= 2 && cell.endsWith("s") && Units.unitNs(cell) != 0)
        || (cell.contains(":") && DATE.matcher(before).matches());
  }
}
