package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.SourceLine;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A tool's line, apart from the time that {@code ping -D}, {@code ts}, {@code date} or a logger put
 * in front of it.
 *
 * @param seconds a Unix time or a time of day, or NaN without a stamp
 */
record StampedLine(SourceLine source, String text, double seconds) {
  private static final String CLOCK =
      "[^:=]{0,32}?(?<!\\d)(?<h>\\d\\d?):(?<m>\\d\\d):(?<s>\\d\\d(?:[.,]\\d{1,9})?)(?!\\d|:\\w)"
          + "(?: ?[AaPp][Mm]\\b)?(?:Z\\b| ?[-+]\\d\\d:?\\d\\d\\b| (?:UTC|MSK|(?!RTT|HOST)[A-Z]{2,3}T)\\b)?"
          // What looks like a year may be a summary's count of packets.
          + "(?: 20\\d\\d\\b(?! [^\\d,]+, \\d))?";
  private static final Pattern STAMP =
      Pattern.compile(
          "[\\s>]*+[\\[(]?(?:(?<epoch>\\d{9,10})(?:[.,]|(?=(?:\\d{3}){0,3}(?!\\d)))"
              + "(?<fraction>\\d{0,9})(?!\\d)|"
              + CLOCK
              + ")[\\])]?(?:\\s*[-:|,;>](?![-:]))?\\s*+(?:\\S+ \\S+\\[\\d+]:\\s*)?");

  /** A prefix without a time that can be used: a mail's quote, a label, a line number, a date. */
  private static final Pattern LABEL =
      Pattern.compile(
          "\\s*+(?:>[> ]*+|[\\w.-]++ ++\\|(?: |$)|\\d{1,7}\\t|\\d{8}[-_T]\\d{6}Z?:?(?: |$)"
              + "|\\[?\\d{1,4}[-/.]\\d\\d?[-/.]\\d{1,4}[ T]\\d\\d?:\\d\\d]?:?(?: |$))");

  /** An ellipsis where someone cut lines out. The dots of a flood ping look the same. */
  private static final Pattern ELLIPSIS =
      Pattern.compile("(?i)[\\[(<]? ?(?:[.…⋮][.… ]*+|snip+(?:ed)?) ?[\\])>]?|[.…]{3,}+.*");

  static StampedLine of(SourceLine line) {
    Matcher stamp = STAMP.matcher(line.text());
    if (!stamp.lookingAt()) {
      Matcher label = LABEL.matcher(line.text());
      int start = label.lookingAt() ? label.end() : 0;
      return new StampedLine(line, line.text().substring(start).strip(), Double.NaN);
    }
    double seconds =
        stamp.group("epoch") != null
            ? decimal(stamp.group("epoch") + "." + stamp.group("fraction"))
            : decimal(stamp.group("h")) * 3_600
                + decimal(stamp.group("m")) * 60
                + decimal(stamp.group("s"));
    return new StampedLine(line, line.text().substring(stamp.end()).strip(), seconds);
  }

  /** Reads digits with a decimal point or a decimal comma. */
  static double decimal(String digits) {
    return Double.parseDouble(digits.replace(',', '.'));
  }

  static long millisecondsToNs(String digits) {
    return Math.round(decimal(digits) * 1e6);
  }

  Matcher matcher(Pattern pattern) {
    return pattern.matcher(text);
  }

  boolean has(Pattern pattern) {
    return matcher(pattern).find();
  }

  boolean isEllipsis() {
    return matcher(ELLIPSIS).matches();
  }

  /** Returns an error that starts with the line's text. */
  IllegalArgumentException error(String cause) {
    return source.error(SourceLine.quote(text) + " " + cause);
  }
}
