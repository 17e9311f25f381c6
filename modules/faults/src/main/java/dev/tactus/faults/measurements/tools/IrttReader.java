package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.internal.Units;
import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.SourceLine;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads what {@code irtt client} prints. {@link JsonProbeReader} reads what it saves. */
public final class IrttReader {
  private static final Pattern START = Pattern.compile("(?i)^\\[Connecting] connecting to (\\S+)");
  private static final Pattern PROBE =
      Pattern.compile("(?i)^seq=(\\d{1,9}) rtt=([\\d.]+(?:[nµμum]?s))(?: |$)");
  private static final Pattern MEAN = Pattern.compile("(?i)^RTT +\\S+s +(\\S+s) ");
  private static final Pattern SUMMARY =
      Pattern.compile("(?i)^packets sent/received: (\\d{1,9})/(\\d{1,9})");

  /** Events, duplicates, and the other statistics. */
  private static final Pattern DETAIL =
      Pattern.compile(
          "(?i)^(?:\\[\\S+] |DUP! |min +mean|---|\\^C|(?:send|receive|server|timer|IPDV|duration"
              + "|bytes|packet|late|duplicates)\\b|\\*\\*\\* DUPLICATES)");

  private final ProbeLog log;
  private ProbeRun run = new ProbeRun(ProbeRun.UNKNOWN);
  private String host = "";
  private long meanNs = RunSummary.NO_MEAN;

  private IrttReader(ProbeLog log) {
    this.log = log;
  }

  public static boolean recognizes(List<SourceLine> sample) {
    return sample.stream()
        .map(StampedLine::of)
        .anyMatch(
            line ->
                line.has(START)
                    || line.has(SUMMARY)
                    || (line.has(PROBE) && line.text().contains(" ipdv=")));
  }

  /** Returns the name of the format. */
  public static String read(List<SourceLine> lines, ProbeLog log) {
    IrttReader irtt = new IrttReader(log);
    for (int i = 0; i < lines.size(); i++) {
      irtt.readLine(StampedLine.of(lines.get(i)), i == lines.size() - 1);
    }
    irtt.startRun(ProbeRun.UNKNOWN);
    return "the output of irtt";
  }

  private void readLine(StampedLine line, boolean last) {
    Matcher start = line.matcher(START);
    Matcher probe = line.matcher(PROBE);
    Matcher mean = line.matcher(MEAN);
    Matcher summary = line.matcher(SUMMARY);
    if (probe.find()) {
      long number = Long.parseLong(probe.group(1));
      if (run.has(number) || run.summary() != null) {
        startRun(ProbeRun.UNKNOWN);
      }
      run.reply(number, timeNs(line, probe.group(2)), line.seconds());
    } else if (start.find()) {
      startRun(0);
      host = start.group(1);
    } else if (mean.find()) {
      meanNs = timeNs(line, mean.group(1));
    } else if (summary.find()) {
      long sent = Long.parseLong(summary.group(1));
      run.summary(new RunSummary(line.source(), sent, Long.parseLong(summary.group(2)), meanNs));
      startRun(ProbeRun.UNKNOWN);
    } else if (line.isEllipsis()) {
      run.ellipsis(line.source());
    } else if (line.text().startsWith("seq=") && !last) {
      throw line.error("has no round trip that can be read; save irtt's JSON, with -o");
    } else if (!line.has(DETAIL) && !line.text().isEmpty()) {
      log.skip(line.source());
    }
  }

  private static long timeNs(StampedLine line, String time) {
    try {
      return Units.time("the round trip", time).toNanos();
    } catch (IllegalArgumentException wrong) {
      throw line.source().error(String.valueOf(wrong.getMessage()));
    }
  }

  private void startRun(long first) {
    run.appendTo(log, host, "");
    run = new ProbeRun(first);
    meanNs = RunSummary.NO_MEAN;
  }
}
