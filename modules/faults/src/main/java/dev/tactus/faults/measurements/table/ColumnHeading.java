package dev.tactus.faults.measurements.table;

import dev.tactus.faults.internal.Units;
import dev.tactus.faults.measurements.core.ProbeLog;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A column's name, reduced to its letters, and its unit.
 *
 * @param unitNs the unit of time that the name ends in, or 0
 */
record ColumnHeading(String text, String name, long unitNs) {
  private static final Pattern WORD_BREAK =
      Pattern.compile("[^\\p{L}\\p{N}]+|(?<=\\p{Ll}{2})(?=\\p{Lu})");
  private static final Pattern UNIT = Pattern.compile("(?:(.*?)(?: in)? )?(\\S+)");

  static ColumnHeading of(String text) {
    String words = WORD_BREAK.matcher(text).replaceAll(" ").strip().toLowerCase(Locale.ROOT);
    Matcher unit = UNIT.matcher(words);
    long unitNs = unit.matches() ? Units.unitNs(unit.group(2)) : 0;
    // A closing "min" is a minimum far more often than minutes.
    if (unitNs == 0 || unitNs > ProbeLog.SECOND_NS) {
      String name = words.replace(" ", "");
      return name.matches("(rtt|latency|delay|ping|time)ms")
          ? new ColumnHeading(text, name.substring(0, name.length() - 2), 1_000_000)
          : new ColumnHeading(text, name, 0);
    }
    if (unit.group(1) == null) {
      return new ColumnHeading(text, unitNs == ProbeLog.SECOND_NS ? "elapsed" : "delay", unitNs);
    }
    return new ColumnHeading(text, unit.group(1).replace(" ", ""), unitNs);
  }
}
