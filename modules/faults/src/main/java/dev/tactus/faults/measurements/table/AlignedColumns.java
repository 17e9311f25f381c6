package dev.tactus.faults.measurements.table;

import dev.tactus.faults.internal.Units;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Splits lines at spaces. An empty cell leaves no word there, so a row with another number of words
 * than the header is placed by how its words line up with the names.
 */
final class AlignedColumns {
  private static final Pattern WORD = Pattern.compile("\"([^\"]*+)\"|\\S++");
  private static final Pattern DATE = Pattern.compile("\\d{1,4}([-/.])\\d{1,2}\\1\\d{1,4}");

  private record Word(String text, int start, int end) {}

  private final int leastGap;
  private final List<Word> names;

  /** Takes the least number of spaces between two cells. */
  AlignedColumns(String header, int leastGap) {
    this.leastGap = leastGap;
    names = words(header);
  }

  /** Returns a cell for each name, or else just the words. */
  List<String> split(String line) {
    List<Word> words = words(line);
    List<String> texts = words.stream().map(Word::text).toList();
    if (words.size() >= names.size()) {
      return texts;
    }
    List<String> cells = new ArrayList<>(Collections.nCopies(names.size(), ""));
    int column = 0;
    for (Word word : words) {
      while (column < names.size() && !linesUp(word, names.get(column))) {
        column++;
      }
      if (column == names.size()) {
        return texts;
      }
      cells.set(column++, word.text());
    }
    return cells;
  }

  private static boolean linesUp(Word word, Word name) {
    return word.start() == name.start() || word.end() == name.end();
  }

  private List<Word> words(String line) {
    List<Word> words = new ArrayList<>();
    for (Matcher found = WORD.matcher(line); found.find(); ) {
      String text = found.group(1) != null ? found.group(1).strip() : found.group();
      int last = words.size() - 1;
      if (last >= 0 && continues(words.get(last), text, found.start() - words.get(last).end())) {
        Word before = words.get(last);
        words.set(last, new Word(before.text() + " " + text, before.start(), found.end()));
      } else {
        words.add(new Word(text, found.start(), found.end()));
      }
    }
    return words;
  }

  /** A unit stays with its name or number, and a time of day with its date. */
  private boolean continues(Word before, String word, int gap) {
    boolean unit = word.length() <= 2 && word.endsWith("s") && Units.unitNs(word) != 0;
    return gap < leastGap
        || (gap == 1 && (word.startsWith("(") || word.startsWith("[")))
        || (unit && Units.unitNs(before.text()) == 0)
        || word.equalsIgnoreCase("am")
        || word.equalsIgnoreCase("pm")
        || (word.contains(":") && DATE.matcher(before.text()).matches());
  }
}
