package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.SourceLine;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads fping's output under -c, -C, -l, -q and -Q, in which each line starts with its host. */
public final class FpingReader {
  private static final String HOST = "(?i)(\\S++)(?: \\((\\S+)\\))? ++: ++";
  private static final String MS = "\\d{1,9}+(?:\\.\\d++)?+(?:e\\+0\\d)?+";
  private static final Pattern PROBE =
      Pattern.compile(HOST + "\\[(\\d{1,9})], (?:timed out|\\d+ bytes, (" + MS + ") ms)");
  private static final Pattern SUMMARY =
      Pattern.compile(
          HOST + "xmt/rcv/%\\w+ = (\\d{1,9})/(\\d{1,9})/\\d+%(?:.*max = [^/]+/(" + MS + ")/)?");
  private static final Pattern LIST = Pattern.compile(HOST + "([-\\d][-+e\\d. ]*+)");

  /** Duplicates, ICMP errors, which are followed by a timeout, and the totals of -s. */
  private static final Pattern DETAIL =
      Pattern.compile(
          "(?i) : duplicate for \\[|^ICMP .* for ICMP Echo sent to |^\\^C$|^[\\d.]+ (?:targets|alive"
              + "|unreachable|unknown addresses|timeouts \\(|(?:other )?ICMP |ms \\(|sec \\()");

  private final ProbeLog log;
  private final Map<String, Target> targets = new LinkedHashMap<>();

  /** How many lines so far hold only a time. Under -Q, one precedes each interim report. */
  private int clockLines;

  private final class Target {
    final String name;
    final String address;
    final List<RunSummary> interim = new ArrayList<>();
    ProbeRun run = new ProbeRun(ProbeRun.UNKNOWN);
    int clockLinesSeen;

    Target(String name, String address) {
      this.name = name;
      this.address = address;
    }

    void endRun() {
      run.appendTo(log, name, address);
      run = new ProbeRun(ProbeRun.UNKNOWN);
    }

    /** Without a final summary the interim ones add up, unless each counts from the start. */
    void end() {
      endRun();
      int last = interim.size() - 1;
      boolean cumulative = last > 0 && interim.get(last).sent() > 1.5 * interim.get(0).sent();
      for (int i = 0; i < last; i++) {
        cumulative &= interim.get(i).sent() < interim.get(i + 1).sent();
      }
      interim.stream()
          .skip(cumulative ? last : 0)
          .forEach(summary -> summary.appendTo(log.host(name, address)));
    }
  }

  private FpingReader(ProbeLog log) {
    this.log = log;
  }

  public static boolean recognizes(List<SourceLine> sample) {
    return sample.stream()
            .map(StampedLine::of)
            .anyMatch(line -> line.matcher(PROBE).lookingAt() || line.matcher(SUMMARY).lookingAt())
        || sample.stream().filter(FpingReader::listsRoundTrips).count() * 4
            >= Math.max(1, sample.size());
  }

  /** Says whether this is the line of -C, which holds every round trip to a host. */
  public static boolean listsRoundTrips(SourceLine line) {
    Matcher list = StampedLine.of(line).matcher(LIST);
    return list.matches() && list.group(3).matches("(?:- |\\d+\\.\\d+ |\\d+ )[-\\d].*");
  }

  /** Returns the name of the format. */
  public static String read(List<SourceLine> lines, ProbeLog log) {
    FpingReader fping = new FpingReader(log);
    lines.forEach(line -> fping.readLine(StampedLine.of(line)));
    fping.targets.values().forEach(Target::end);
    return "the output of fping";
  }

  private void readLine(StampedLine line) {
    Matcher probe = line.matcher(PROBE);
    Matcher summary = line.matcher(SUMMARY);
    Matcher list = line.matcher(LIST);
    if (probe.lookingAt()) {
      readProbe(line, probe);
    } else if (summary.lookingAt()) {
      readSummary(line, summary);
    } else if (list.matches()) {
      readList(line, list);
    } else if (line.text().isEmpty()) {
      clockLines++;
    } else if (line.isEllipsis()) {
      targets.values().forEach(target -> target.run.ellipsis(line.source()));
    } else if (!line.has(DETAIL)) {
      log.skip(line.source());
    }
  }

  private Target target(Matcher line) {
    String address = line.group(2) == null ? "" : line.group(2);
    return targets.computeIfAbsent(line.group(1), name -> new Target(name, address));
  }

  private void readProbe(StampedLine line, Matcher probe) {
    Target target = target(probe);
    long number = Long.parseLong(probe.group(3));
    boolean answered = probe.group(4) != null;
    // A timeout is printed after the replies to later probes, so only a reply shows a step back.
    if (target.run.has(number)
        || (!target.run.isEmpty() && number < target.run.lowest() - (answered ? 1 : 64))) {
      target.endRun();
    }
    if (answered) {
      target.run.reply(number, StampedLine.millisecondsToNs(probe.group(4)), line.seconds());
    } else {
      target.run.loss(number);
    }
  }

  private void readSummary(StampedLine line, Matcher counts) {
    Target target = target(counts);
    long sent = Long.parseLong(counts.group(3));
    // Duplicates count as received.
    long received = Math.min(sent, Long.parseLong(counts.group(4)));
    String mean = counts.group(5);
    RunSummary summary =
        new RunSummary(
            line.source(),
            sent,
            received,
            mean == null ? RunSummary.NO_MEAN : StampedLine.millisecondsToNs(mean));
    if (target.run.isEmpty() && target.clockLinesSeen < clockLines) {
      target.interim.add(summary);
    } else {
      target.interim.clear();
      target.run.summary(summary);
      target.endRun();
    }
    target.clockLinesSeen = clockLines;
  }

  /** The list is the summary of the lines above it, and all that there is under -q. */
  private void readList(StampedLine line, Matcher list) {
    Target target = target(list);
    ProbeRun listed = new ProbeRun(0);
    long number = 0;
    for (String item : list.group(3).split(" +", -1)) {
      if (item.equals("-")) {
        listed.loss(number++);
      } else if (item.matches(MS)) {
        listed.reply(number++, StampedLine.millisecondsToNs(item), Double.NaN);
      } else {
        throw line.source().error(SourceLine.quote(item) + " is not a round trip");
      }
    }
    if (target.run.replies() < listed.replies()) {
      target.run = listed;
    }
    target.run.summary(new RunSummary(line.source(), number, listed.replies(), RunSummary.NO_MEAN));
    target.interim.clear();
    target.endRun();
  }
}
