package dev.tactus.faults.measurements;

import dev.tactus.faults.internal.Units;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
    if (unitNs == 0 || unitNs > RttSampleCollector.SECOND_NS) {
      String name = words.replace(" ", "");
      return name.matches("(rtt|latency|delay|ping|time)ms")
          ? new ColumnHeading(text, name.substring(0, name.length() - 2), 1_000_000)
          : new ColumnHeading(text, name, 0);
    }
    if (unit.group(1) == null) {
      return new ColumnHeading(
          text, unitNs == RttSampleCollector.SECOND_NS ? "elapsed" : "delay", unitNs);
    }
    return new ColumnHeading(text, unit.group(1).replace(" ", ""), unitNs);
  }

  /** What a column may be for. Each lists its names, best first. */
  enum Role {
    ROUND_TRIP(
        "rtt|roundtrip(time|delay|latency)?",
        "(avg|average|mean)rtt|rtt(avg|average|mean)",
        "(ping)?latency|responsetime",
        "ping(time|rtt)?",
        "delay"),
    TIME(
        "(pub|send|sent|tx|start)(time|timestamp|at|ts)?",
        "timestamp|datetime|ts|(unix|epoch)(time|timestamp)?",
        "time|t|elapsed(time)?|offset",
        "date"),
    SEQUENCE("(icmp)?seq(uence)?(no|num|number)?"),
    LOST("(is|packet)?(lost|loss|dropped|timeout|timedout)"),
    ANSWERED("success|ok|answered|reachable");

    @SuppressWarnings("ImmutableEnumChecker") // The list is unmodifiable.
    private final List<Pattern> names;

    Role(String... names) {
      this.names = Stream.of(names).map(Pattern::compile).toList();
    }

    /** Returns the columns with the best name for this role; mostly one, or none. */
    List<Integer> in(List<ColumnHeading> headings) {
      for (Pattern name : names) {
        List<Integer> columns =
            IntStream.range(0, headings.size())
                .filter(column -> name.matcher(headings.get(column).name()).matches())
                .boxed()
                .toList();
        if (!columns.isEmpty()) {
          return columns;
        }
      }
      return List.of();
    }
  }
}
