package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.SourceLine;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Names the output that people may take for a measurement of round trips, and says why it is none.
 */
public final class UnusableOutput {
  static final String IPERF =
      "is the output of iperf3, which measures throughput and not round trips; save ping's instead";

  private record Sign(Pattern line, String cause) {
    Sign(String line, String cause) {
      this(Pattern.compile("(?i)" + line), cause);
    }
  }

  private static final List<Sign> SIGNS =
      List.of(
          new Sign("^\\[ *ID] +Interval", IPERF),
          new Sign(
              "^\\s*(?:traceroute6? to |tracing route to )",
              "is a traceroute, whose few probes go to many hosts; save ping's output instead"),
          new Sign(
              "^<MTR |^h \\d+ [\\p{XDigit}.:]{3,}$",
              "is mtr's XML or raw output; run mtr with --report, --json or --csv"),
          new Sign(
              "^\\S+ is (?:alive|unreachable)",
              "says only whether hosts are alive; run fping with -c 100"),
          new Sign(
              "^(?:(?:\\S*/)?ping[46]?: (?!\\d)|ping request could not find host)",
              "shows that ping itself failed, so nothing was measured"));

  private UnusableOutput() {}

  public static void refuse(List<SourceLine> sample) {
    for (SourceLine line : sample) {
      for (Sign sign : SIGNS) {
        if (line.has(sign.line())) {
          throw line.error(line.quoted() + " " + sign.cause());
        }
      }
    }
  }
}
