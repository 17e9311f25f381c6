package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.RttSample;
import dev.tactus.faults.measurements.core.SourceLine;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** Reads the output of ping on Linux, BusyBox, macOS and the BSDs: one run, or several in a row. */
public final class UnixPingReader {
  private final ProbeLog log;
  private Invocation current = new Invocation(ProbeRun.UNKNOWN);
  private @Nullable StampedLine complaint;

  /** A run, and what its lines say around the probes. */
  private static final class Invocation {
    final ProbeRun run;
    final boolean hasHeader;
    String name = "";
    String address = "";
    String responder = "";
    boolean restarted;

    /** The probes that could not be sent since the latest numbered line. */
    int unsent;

    @Nullable StampedLine unnumberedFailure;

    Invocation(long first) {
      run = new ProbeRun(first);
      hasHeader = first != ProbeRun.UNKNOWN;
    }
  }

  private UnixPingReader(ProbeLog log) {
    this.log = log;
  }

  public static boolean recognizes(List<SourceLine> sample) {
    boolean title = false;
    for (SourceLine source : sample) {
      StampedLine line = StampedLine.of(source);
      if (line.has(UnixPingLines.SEQUENCE)
          || line.has(UnixPingLines.COUNTS_FROM_ZERO)
          || (line.has(UnixPingLines.HEADER) && line.text().matches(".*\\d+ ?\\(\\d+\\).*"))
          || (line.has(UnixPingLines.SUMMARY) && (title || line.text().contains("transmitted")))) {
        return true;
      }
      title = line.has(UnixPingLines.SUMMARY_TITLE);
    }
    return false;
  }

  /** Returns the name of the format. */
  public static String read(List<SourceLine> lines, ProbeLog log) {
    if (PingLoopReader.recognizes(lines)) {
      return PingLoopReader.read(lines, log);
    }
    UnixPingReader ping = new UnixPingReader(log);
    for (int i = 0; i < lines.size(); i++) {
      ping.readLine(StampedLine.of(lines.get(i)), i == lines.size() - 1);
    }
    ping.startRun(ProbeRun.UNKNOWN);
    if (log.isEmpty() && ping.complaint != null) {
      throw ping.complaint.error("shows that ping itself failed, so nothing was measured");
    }
    return "the output of ping on Linux, macOS or BSD";
  }

  private void readLine(StampedLine line, boolean last) {
    Matcher sequence = line.matcher(UnixPingLines.SEQUENCE);
    if (sequence.find()) {
      readProbe(line, sequence, last);
      return;
    }
    // A header may share a line with the end of the run before it.
    boolean understood = readSummary(line);
    understood |= readHeader(line);
    if (line.isEllipsis()) {
      current.run.ellipsis(line.source());
    } else if (!understood && !line.text().isEmpty()) {
      readOther(line);
    }
  }

  private boolean readHeader(StampedLine line) {
    Matcher header = line.matcher(UnixPingLines.HEADER);
    if (!header.find()) {
      return false;
    }
    startRun(line.has(UnixPingLines.COUNTS_FROM_ZERO) ? 0 : 1);
    String name = header.group(1) != null ? header.group(1) : header.group(2);
    String rest = line.text().substring(header.end());
    current.name = Objects.requireNonNullElse(name, "");
    current.address = name == null ? IpAddresses.last(rest) : IpAddresses.first(rest);
    return true;
  }

  private boolean readSummary(StampedLine line) {
    Matcher counts = line.matcher(UnixPingLines.SUMMARY);
    Matcher mean = line.matcher(UnixPingLines.MEAN_MS);
    RunSummary summary = current.run.summary();
    if (counts.find()) {
      if (summary != null) {
        startRun(ProbeRun.UNKNOWN);
      }
      long sent = Long.parseLong(counts.group(1));
      long received = Long.parseLong(counts.group(2));
      current.run.summary(new RunSummary(line.source(), sent, received, RunSummary.NO_MEAN));
      Matcher elapsed = line.matcher(UnixPingLines.ELAPSED_MS);
      if (elapsed.find() && sent > 1) {
        current.run.statedInterval(StampedLine.decimal(elapsed.group(1)) / 1e3 / (sent - 1.0));
      }
      return true;
    }
    if (summary != null && mean.find()) {
      current.run.summary(summary.withMean(StampedLine.millisecondsToNs(mean.group(1))));
      return true;
    }
    return line.has(UnixPingLines.SUMMARY_TITLE);
  }

  private void readOther(StampedLine line) {
    if (line.has(UnixPingLines.REPLY) && line.has(UnixPingLines.ROUND_TRIP)) {
      throw line.error("is a reply without a sequence number, among some with; keep one kind");
    }
    if (line.has(UnixPingLines.COMPLAINT)) {
      complaint = line;
      if (current.hasHeader && current.run.summary() == null) {
        // The probe that could not be sent has used up its number.
        current.unsent += line.has(UnixPingLines.NOT_SENT) ? 1 : 0;
        return;
      }
      if (line.has(UnixPingLines.FAILURE) && replacesASingleProbe()) {
        return;
      }
    }
    if (line.has(UnixPingLines.FAILURE) && !current.hasHeader && !current.run.isEmpty()) {
      current.unnumberedFailure = line;
    }
    if (!line.has(UnixPingLines.DETAIL)) {
      log.skip(line.source());
    }
  }

  /** In a loop around ping -c 1, a ping that finds no route prints only that, and is a loss. */
  private boolean replacesASingleProbe() {
    RunSummary before = current.run.summary();
    if (before == null || before.sent() != 1) {
      return false;
    }
    startRun(ProbeRun.UNKNOWN);
    current.run.summary(new RunSummary(before.line(), 1, 0, RunSummary.NO_MEAN));
    return true;
  }

  private void readProbe(StampedLine line, Matcher sequence, boolean last) {
    long printed = Long.parseLong(sequence.group(1));
    current.unsent = 0;
    String rest = line.text().substring(sequence.end());
    boolean failed = false;
    if (!line.has(UnixPingLines.REPLY)) {
      // A script may log how long it waited in vain.
      rest = UnixPingLines.OTHER_FIGURE.matcher(rest).replaceAll("");
      failed = UnixPingLines.FAILURE.matcher(rest).find();
    }
    Matcher time = UnixPingLines.ROUND_TRIP.matcher(rest);
    if (time.find() && !failed && !line.has(UnixPingLines.CORRUPTED)) {
      boolean remark = UnixPingLines.REMARK.matcher(rest).find(time.end());
      String responder = IpAddresses.last(line.text().substring(0, sequence.start()));
      readReply(line, printed, UnixPingLines.roundTripNs(time), responder, remark);
    } else if (!line.has(UnixPingLines.REPLY) || line.has(UnixPingLines.CORRUPTED)) {
      long number = number(printed, RttSample.LOST);
      current.run.loss(number);
    } else if (last) {
      // Only the last line may have been cut off.
      log.skip(line.source());
    } else {
      throw line.error("is a reply without a time in ms");
    }
  }

  private void readReply(
      StampedLine line, long printed, long roundTripNs, String responder, boolean remark) {
    boolean duplicate =
        remark
            && current.run.summary() == null
            && !current.run.isEmpty()
            && current.run.isAnswered(
                current.run.highest() - Math.floorMod(current.run.highest() - printed, 65_536));
    if (current.hasHeader && current.run.summary() == null) {
      IpAddresses.requireSame(line, current.responder, responder);
    }
    long number = duplicate ? printed : number(printed, roundTripNs);
    IpAddresses.requireSame(line, current.responder, responder);
    current.responder = responder;
    if (!duplicate && !current.run.isAnswered(number)) {
      current.run.reply(number, roundTripNs, line.seconds());
    }
  }

  /** Returns a probe's number, and starts a new run if it belongs to one. */
  private long number(long printed, long roundTripNs) {
    if (current.run.summary() != null) {
      startRun(ProbeRun.UNKNOWN);
    }
    long number = SequenceUnwrapper.unwrap(current.run, printed, roundTripNs, current.hasHeader);
    if (number != SequenceUnwrapper.RESTART) {
      current.unnumberedFailure = null;
      return number;
    }
    if (current.unnumberedFailure != null) {
      throw current.unnumberedFailure.error(
          "may be a loss that no sequence number shows; delete it, or write 'Request timeout for"
              + " icmp_seq 2' if it is one");
    }
    startRun(ProbeRun.UNKNOWN);
    current.restarted = true;
    log.note("Its numbers start again, which was taken for a new run.");
    return printed;
  }

  private void startRun(long first) {
    ProbeRun run = current.run;
    RunSummary summary = run.summary();
    if (summary == null && current.unsent > 0 && !run.isEmpty()) {
      run.loss(run.highest() + current.unsent);
    }
    if (current.restarted && summary != null && run.replies() < summary.received()) {
      // The summary may count the lines before the restart too.
      throw summary.disagrees(run.span(), run.replies());
    }
    run.appendTo(
        log, current.name, current.responder.isEmpty() ? current.address : current.responder);
    current = new Invocation(first);
  }
}
