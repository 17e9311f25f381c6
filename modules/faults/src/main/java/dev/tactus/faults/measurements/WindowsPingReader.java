package dev.tactus.faults.measurements;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the output of ping on Windows, which has no numbers or times: each line is one probe, taken
 * to be a second after the last.
 */
final class WindowsPingReader {
  /** The label is translated, and so is the unit in some languages. */
  private static final Pattern REPLY =
      Pattern.compile(
          "(?i):.*?\\S ?([=<]) ?(\\d{1,9}) ?(?:(?:ms|мс)\\b|\\uFFFD+\\S* TTL=|мс)(?!,)");

  /** Only the letters that survive any code page are matched. */
  private static final Pattern LOST =
      Pattern.compile(
          "(?iu)timed out|unreachable|general failure|transmit failed|expired in transit"
              + "|hardware error|no resources|needs to be fragmented"
              + "|berschreitung|nicht erreichbar|allgemeiner fehler"
              + "|attente de la demande|impossible de joindre|faillance g"
              + "|tiempo de espera|inaccesible|error general|esgotado o tempo|inacess"
              + "|richiesta scaduta|non raggiungibile|time-out bij"
              + "|превышен интервал|недоступ|请求超时|无法访问|タイムアウト");

  private static final Pattern START = Pattern.compile("(?i)ping.*\\d+ \\S+.*:\\s*$");
  private static final Pattern SUMMARY =
      Pattern.compile("= ?(\\d{1,9}),.*= ?\\d+,.*= ?\\d+\\b(?! ?ms)");

  private WindowsPingReader() {}

  static boolean recognizes(List<SourceLine> lines) {
    return lines.stream()
        .limit(200)
        .map(SourceLine::text)
        .anyMatch(text -> REPLY.matcher(text).find() || text.strip().equals("Request timed out."));
  }

  static List<RttSample> read(List<SourceLine> lines) {
    RttSampleCollector samples = new RttSampleCollector();
    @Nullable SourceLine unknown = null;
    int runStart = 0;
    boolean whole = false;
    for (SourceLine line : lines) {
      Matcher reply = REPLY.matcher(line.text());
      Matcher summary = SUMMARY.matcher(line.text());
      boolean answered = reply.find();
      if (answered || LOST.matcher(line.text()).find()) {
        if (unknown != null) {
          throw unknown.error(
              SourceLine.quote(unknown.text())
                  + " is neither a reply nor a known failure; delete it, or write 'Request timed"
                  + " out.' if it is a loss");
        }
        samples.add(
            samples.size() * RttSampleCollector.SECOND_NS,
            answered ? roundTripNs(reply) : RttSample.LOST);
      } else if (summary.find()) {
        // Losses in an unknown language before the first reply or after the last show only here.
        for (int sent = Integer.parseInt(summary.group(1));
            whole && samples.size() - runStart < sent; ) {
          samples.add(samples.size() * RttSampleCollector.SECOND_NS, RttSample.LOST);
        }
        unknown = null;
        whole = false;
        runStart = samples.size();
      } else if (START.matcher(line.text()).find()) {
        whole |= samples.size() == runStart;
        unknown = null;
      } else if (samples.size() > runStart && unknown == null) {
        unknown = line;
      }
    }
    return samples.sorted();
  }

  /** Takes {@code time<1ms} as half a millisecond. */
  private static long roundTripNs(Matcher reply) {
    return Long.parseLong(reply.group(2)) * (reply.group(1).equals("<") ? 500_000 : 1_000_000);
  }
}
