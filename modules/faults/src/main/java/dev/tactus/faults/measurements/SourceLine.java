package dev.tactus.faults.measurements;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;

/** A line that is not blank, and its number for error messages. */
record SourceLine(int number, String text) {
  private static final int MAX_LENGTH = 4_096;
  private static final Pattern COLOUR = Pattern.compile("\\e\\[[\\d;?]*[a-zA-Z]");

  static List<SourceLine> all(String text) {
    List<SourceLine> lines = new ArrayList<>();
    int number = 0;
    for (Iterator<String> each = text.lines().iterator(); each.hasNext(); ) {
      String plain = COLOUR.matcher(each.next()).replaceAll("");
      // Turns no-break spaces and full-width digits into plain ones.
      SourceLine line = new SourceLine(++number, Normalizer.normalize(plain, Normalizer.Form.NFKC));
      if (line.text.length() > MAX_LENGTH) {
        throw line.error("is longer than the limit of 4,096 characters");
      }
      if (!line.text.isBlank() && !line.text.startsWith("```")) {
        lines.add(line);
      }
    }
    return lines;
  }

  IllegalArgumentException error(String cause) {
    return new IllegalArgumentException("line " + number + ": " + cause);
  }

  static String quote(String text) {
    String stripped = text.strip();
    return "'" + (stripped.length() > 60 ? stripped.substring(0, 60) + "..." : stripped) + "'";
  }
}
