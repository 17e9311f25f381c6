package dev.tactus.faults.measurements.core;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;

/** A line that is not blank, and its number for error messages. */
public record SourceLine(int number, String text) {
  /** Colours, the bell, the dots that a flood ping rubs out, and characters without width. */
  private static final Pattern UNSEEN =
      Pattern.compile("\\e\\[[\\d;?]*[a-zA-Z]|\\.?\\x08 \\x08|[\\a\\x08\\x1A\\x{FEFF}\\x{200B}]");

  public static List<SourceLine> all(String text) {
    List<SourceLine> lines = new ArrayList<>();
    int number = 0;
    for (Iterator<String> each = text.lines().iterator(); each.hasNext(); ) {
      SourceLine line = new SourceLine(++number, plain(each.next()));
      if (!line.text.isBlank() && !line.text.startsWith("```")) {
        lines.add(line);
      }
    }
    return lines;
  }

  private static String plain(String text) {
    if (text.chars().allMatch(c -> (c >= ' ' && c <= '~') || c == '\t')) {
      return text;
    }
    char[] chars = UNSEEN.matcher(text).replaceAll("").toCharArray();
    for (int i = 0; i < chars.length; i++) {
      chars[i] = plain(chars[i]);
    }
    return new String(chars);
  }

  /** Turns full-width forms, no-break spaces, typeset signs and drawn boxes into ASCII. */
  private static char plain(char c) {
    if (c >= '！' && c <= '～') {
      return (char) (c - '！' + '!');
    }
    return switch (c) {
      case '、' -> ',';
      case '−', '–', '—' -> '-';
      case '’' -> '\'';
      case '│', '┃', '║' -> '|';
      default -> Character.isSpaceChar(c) ? ' ' : c >= '─' && c <= '╿' ? '-' : c;
    };
  }

  public boolean has(Pattern pattern) {
    return pattern.matcher(text).find();
  }

  public IllegalArgumentException error(String cause) {
    return new IllegalArgumentException("line " + number + ": " + cause);
  }

  public String quoted() {
    return quote(text);
  }

  /** Quotes a user's text, shortened and without control characters. */
  public static String quote(String text) {
    String stripped = text.strip();
    String shown = stripped.length() > 60 ? stripped.substring(0, 60) + "..." : stripped;
    return "'" + shown.replaceAll("\\s", " ").replaceAll("\\p{Cc}", "?") + "'";
  }
}
