package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.internal.Units;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The lines of ping on Linux, BusyBox, macOS and the BSDs. Iputils is translated into many
 * languages, so these patterns rest on numbers and signs wherever they can.
 */
final class UnixPingLines {
  /** Czech translates the label, and Georgian misspells it. */
  static final Pattern SEQUENCE =
      Pattern.compile("(?iu)(?:icmp?_(?:[sr]eq|sql) ?[= ]|(?<!\\w)seq=|pořadí=)(\\d{1,9})(?!\\d)");

  static final Pattern ROUND_TRIP =
      Pattern.compile(
          "(?iu)([=<]) ?(\\d{1,9}(?:[.,]\\d{0,9})?) ?(ms|мс|毫秒|ミリ秒|მწმ|mts|[µμun]?s)(?![a-z])");
  static final Pattern REPLY = Pattern.compile("(?i)\\b(?:ttl|hlim) ?=|bytes from");

  /** A remark after the time, such as (DUP!) in any language. */
  static final Pattern REMARK = Pattern.compile("\\(.*\\)\\s*$");

  static final Pattern CORRUPTED = Pattern.compile("CHECKSUM");

  /** Gives the host's name, which the BSDs leave out for IPv6. */
  static final Pattern HEADER =
      Pattern.compile(
          "(?iu)(?:ping|пінг)(?:6?\\(\\d+=| ([^\\s(]*+) ?\\((?=.*[.:].*\\).*\\d)| (\\S+): \\d+ data)");

  static final Pattern COUNTS_FROM_ZERO =
      Pattern.compile("(?i)ping6?\\(\\d+=|(?:ping \\S+|\\)|\\) from \\S+): \\d+ data");

  /** Gives the probes sent and the replies received. In English it may follow any prefix. */
  static final Pattern SUMMARY =
      Pattern.compile(
          "(?:^[^\\d,]*+|(?<!\\d)(?=\\d++ packets transmitted))"
              + "(\\d{1,9})(?=[ ,])[^\\d,]*+,[^\\d,%]*+(\\d{1,9})(?=[ ,])[^\\d,%]*+,.*%");

  static final Pattern ELAPSED_MS = Pattern.compile(", \\D+ (\\d{1,12}) ?(?:m|м|毫|ミ|მ)\\S*$");
  static final Pattern MEAN_MS =
      Pattern.compile("/\\D+= ?\\d+(?:[.,]\\d+)?/(\\d{1,9}(?:[.,]\\d+)?)/\\d");
  static final Pattern SUMMARY_TITLE = Pattern.compile("^(?:\\^C)?--+ ?\\S.*[^-] ?--+$");

  /** What ping says of itself, such as that it could not send. */
  static final Pattern COMPLAINT = Pattern.compile("(?i)^(?:\\S*/)?(?:ping[46]?|connect): ");

  /** Lines that add nothing to the numbers: ICMP errors and their dumps, routes, options. */
  static final Pattern DETAIL =
      Pattern.compile(
          "(?i)^(?:\\^C$|pipe \\d|pattern: |warning: |\\d+ bytes from [^=]*$|vr hl tos|4 +5 +\\w\\w "
              + "|(?:rr|ts|[sl]srr):|nop$|[\\d.]{7,15}$)");

  /** What a script may print where ping failed. */
  static final Pattern FAILURE =
      Pattern.compile("(?i)time(?:d )?-?out|\\bfail|\\blost\\b|\\bdown\\b|unreachable|no reply");

  /** A script's other figures, which are neither the round trip nor a failure. */
  static final Pattern OTHER_FIGURE =
      Pattern.compile(
          "(?i)\\b(?:time_?out|interval|wait|jitter|avg|min|max|lost|fail)\\w*= ?(?:\\d[\\d.]*|false)");

  /** Each such complaint is about one probe. */
  static final Pattern NOT_SENT = Pattern.compile("(?i): (?:sendmsg|sendto|local error)");

  private UnixPingLines() {}

  /** Reads a match of {@link #ROUND_TRIP}. Below a time means half of it. */
  static long roundTripNs(Matcher time) {
    long unitNs = Units.unitNs(time.group(3));
    double ns = StampedLine.decimal(time.group(2)) * (unitNs == 0 ? 1_000_000 : unitNs);
    return Math.round(time.group(1).equals("<") ? ns / 2 : ns);
  }
}
