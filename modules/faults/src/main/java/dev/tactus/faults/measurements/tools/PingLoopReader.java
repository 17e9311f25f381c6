package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.SourceLine;
import java.util.List;
import java.util.regex.Matcher;

/**
 * Reads a loop around {@code ping -c 1} that keeps only the reply. All replies have one number, so
 * only a stamp without a reply shows a loss.
 */
final class PingLoopReader {
  private PingLoopReader() {}

  static boolean recognizes(List<SourceLine> lines) {
    String first = "";
    int replies = 0;
    for (SourceLine source : lines) {
      StampedLine line = StampedLine.of(source);
      if (!line.text().isEmpty()) {
        Matcher number = line.matcher(UnixPingLines.SEQUENCE);
        if (!number.find()
            || !line.has(UnixPingLines.REPLY)
            || !line.matcher(UnixPingLines.ROUND_TRIP).find(number.end())
            || line.has(UnixPingLines.REMARK)
            || !number.group(1).matches(replies++ == 0 ? "[01]" : first)) {
          return false;
        }
        first = number.group(1);
      }
    }
    return replies > 1;
  }

  /** Returns the name of the format. */
  static String read(List<SourceLine> lines, ProbeLog log) {
    ProbeRun run = new ProbeRun(0);
    String responder = "";
    long number = 0;
    double stampSeconds = Double.NaN;
    for (SourceLine source : lines) {
      StampedLine line = StampedLine.of(source);
      Matcher sequence = line.matcher(UnixPingLines.SEQUENCE);
      Matcher time = line.matcher(UnixPingLines.ROUND_TRIP);
      if (sequence.find() && time.find(sequence.end())) {
        String address = IpAddresses.last(line.text().substring(0, sequence.start()));
        IpAddresses.requireSame(line, responder, address);
        responder = address;
        // A stamp may stand on a line of its own, above its reply.
        boolean above = Double.isNaN(line.seconds()) && !Double.isNaN(stampSeconds);
        run.reply(
            above ? number - 1 : number++,
            UnixPingLines.roundTripNs(time),
            above ? stampSeconds : line.seconds());
        stampSeconds = Double.NaN;
      } else {
        run.loss(number++);
        stampSeconds = line.seconds();
      }
    }
    log.note(
        run.replies() < number
            ? "A stamp without a reply was taken for a loss."
            : "A lost probe may have left no line, so the loss may be higher.");
    run.appendTo(log, "", responder);
    return "the replies to a loop around ping -c 1";
  }
}
