package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.LossMessages;
import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.RttSample;
import dev.tactus.faults.measurements.core.SourceLine;
import dev.tactus.faults.measurements.tools.WindowsPingRun.Kind;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the output of ping on Windows, in any language, by the shape of its lines. */
public final class WindowsPingReader {
  /** The time comes last or before the TTL. Spanish writes {@code tiempo<1m}. */
  private static final Pattern REPLY =
      Pattern.compile(
          "(?iu):[^:]*?\\D([=<]) ?(\\d{1,9}) ?(?:(?:ms?|мс)\\s*$|[^\\s\\d=<,]{1,8} +TTL ?=|ms\\b(?!,))");

  private static final Pattern HEADER = Pattern.compile("(?i):$|^pinging ");
  private static final Pattern NAME = Pattern.compile("([\\w.-]++) ?\\[");

  /** Gives the probes sent and the replies received. Italian puts the losses on the next line. */
  private static final Pattern SUMMARY =
      Pattern.compile("^[^=]++= ?(\\d{1,9}) ?[,;][^=\\d]++= ?(\\d{1,9}) ?(?:[,;]|$)");

  private static final Pattern MEAN_MS =
      Pattern.compile("^[^=]++= *+\\d++[^=\\d]++= *+\\d++[^=\\d]++= *+(\\d{1,9})\\D*$");

  /** Ctrl-Break prints a summary of the run so far, which then goes on. */
  private static final Pattern BREAK = Pattern.compile("(?i)^(?:control|ctrl|strg).(?!c$)");

  /** The words around a summary's numbers, and the echo of Ctrl-C. */
  private static final Pattern SUMMARY_PROSE =
      Pattern.compile("(?i)%|\\),?$|:$|^(?:\\^|control.|ctrl.|strg.)c$");

  private final ProbeLog log;

  /** What stands before the colon of a reply, without the address: "Reply from ". */
  private final String replyWords;

  private WindowsPingRun run = new WindowsPingRun(false, "", "");
  private boolean interimSummary;

  private WindowsPingReader(ProbeLog log, String replyWords) {
    this.log = log;
    this.replyWords = replyWords;
  }

  public static boolean recognizes(List<SourceLine> sample) {
    return sample.stream()
        .map(StampedLine::of)
        .anyMatch(
            line ->
                isReply(line)
                    || (line.text().matches("(?i)pinging .* bytes of.*")
                        && line.has(IpAddresses.ADDRESS))
                    || (line.has(SUMMARY) && line.text().matches("[^=]*:.*%.*")));
  }

  /** Returns the name of the format. */
  public static String read(List<SourceLine> lines, ProbeLog log) {
    String replyWords =
        lines.stream()
            .map(StampedLine::of)
            .filter(WindowsPingReader::isReply)
            .findFirst()
            .map(WindowsPingReader::wordsBeforeColon)
            .orElse("Reply from ");
    WindowsPingReader ping = new WindowsPingReader(log, replyWords);
    for (int i = 0; i < lines.size(); i++) {
      StampedLine line = StampedLine.of(lines.get(i));
      boolean summaryTitle =
          line.text().endsWith(":")
              && i + 1 < lines.size()
              && StampedLine.of(lines.get(i + 1)).has(SUMMARY);
      if (line.text().isEmpty() && line.source().has(LossMessages.WINDOWS)) {
        // The stamp follows the words, which were taken for its date.
        ping.addProbe(Kind.LOSS, line, RttSample.LOST);
      } else if (!summaryTitle && !line.text().isEmpty()) {
        ping.readLine(line);
      }
    }
    ping.endRun();
    return "the output of ping on Windows";
  }

  private static boolean isReply(StampedLine line) {
    return line.has(REPLY) && !(line.has(MEAN_MS) && line.text().contains(","));
  }

  private static String wordsBeforeColon(StampedLine line) {
    return line.matcher(IpAddresses.ADDRESS).replaceFirst("").replaceFirst("(%\\d+)?:.*", "");
  }

  private void readLine(StampedLine line) {
    if (readSummary(line)) {
      return;
    }
    Matcher reply = line.matcher(REPLY);
    String address = IpAddresses.first(line.text());
    if (reply.find()) {
      // Takes time<1ms as half a millisecond.
      long unitNs = reply.group(1).equals("<") ? 500_000 : 1_000_000;
      addProbe(Kind.REPLY, line, Long.parseLong(reply.group(2)) * unitNs);
      IpAddresses.requireSame(line, run.count(Kind.REPLY) > 1 ? run.address : "", address);
      run.address = address;
    } else if (!address.isEmpty() && line.has(HEADER)) {
      startRun(line, address);
    } else if (!address.isEmpty() && wordsBeforeColon(line).equalsIgnoreCase(replyWords)) {
      readErrorReply(line);
    } else if (line.has(LossMessages.WINDOWS) && !line.text().startsWith("#")) {
      addProbe(address.isEmpty() ? Kind.LOSS : Kind.ERROR_REPLY, line, RttSample.LOST);
    } else if (line.isEllipsis()) {
      run.ellipsis = line;
    } else if (line.has(BREAK)) {
      interimSummary = true;
    } else if (run.summary == null && !line.text().matches("(?i)#.*|\\^c|control-c|.*>.*")) {
      run.add(Kind.UNKNOWN, line, RttSample.LOST);
    } else if (!line.has(SUMMARY_PROSE)) {
      log.skip(line.source());
    }
  }

  private void readErrorReply(StampedLine line) {
    if (line.text().matches(".*:\\s*\\D+\\.?") && !line.text().contains("=")) {
      addProbe(Kind.ERROR_REPLY, line, RttSample.LOST);
    } else {
      // A reply that was cut off.
      run.add(Kind.UNKNOWN, line, RttSample.LOST);
    }
  }

  private boolean readSummary(StampedLine line) {
    Matcher counts = line.matcher(SUMMARY);
    Matcher mean = line.matcher(MEAN_MS);
    if (counts.find()) {
      continueOrEndRun();
      run.summary =
          new RunSummary(
              line.source(),
              Long.parseLong(counts.group(1)),
              Long.parseLong(counts.group(2)),
              RunSummary.NO_MEAN);
      return true;
    }
    if (run.summary != null && line.text().contains(",") && mean.find()) {
      run.summary = run.summary.withMean(StampedLine.millisecondsToNs(mean.group(1)));
      return true;
    }
    return false;
  }

  private void addProbe(Kind kind, StampedLine line, long roundTripNs) {
    continueOrEndRun();
    run.add(kind, line, roundTripNs);
  }

  private void continueOrEndRun() {
    if (interimSummary) {
      run.summary = null;
      interimSummary = false;
    } else if (run.summary != null) {
      endRun();
    }
  }

  private void startRun(StampedLine header, String address) {
    if (!run.hasHeader && run.summary == null && run.count(Kind.REPLY) == 0) {
      // Whatever the words of a title are, it is no loss.
      run.skipAll(log);
    } else {
      endRun();
    }
    Matcher name = header.matcher(NAME);
    run = new WindowsPingRun(true, name.find() ? name.group(1) : "", address);
  }

  private void endRun() {
    run.appendTo(log, replyWords.equalsIgnoreCase("Reply from "));
    run = new WindowsPingRun(false, "", "");
    interimSummary = false;
  }
}
