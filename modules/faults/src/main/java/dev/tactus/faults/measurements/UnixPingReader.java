package dev.tactus.faults.measurements;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the output of ping on Linux, BusyBox, macOS and the BSDs. These number their probes, so a
 * loss is a number without a reply.
 */
final class UnixPingReader {
  private static final Pattern SEQUENCE =
      Pattern.compile("(?i)(?:icmp_[sr]eq[= ]| seq=)(\\d{1,9})\\b");
  private static final Pattern ROUND_TRIP =
      Pattern.compile("(?i)[=<](\\d{1,9}(?:[.,]\\d{1,9})?) ?(?:ms|мс|毫秒|ミリ秒)");
  private static final Pattern REPLY = Pattern.compile("(?i)\\b(?:ttl|hlim)=");
  private static final Pattern START = Pattern.compile("^\\s*PING[6 ].*\\d.*(?i:byte|octet)");
  private static final Pattern FROM_ZERO = Pattern.compile("PING6|: \\d+ data bytes");
  private static final Pattern SUMMARY =
      Pattern.compile("^\\s*(\\d{1,9}) [^,]+, \\d+ .*%(?:.*, \\S+ (\\d{1,12}) ?ms)?");
  private static final Pattern EPOCH_STAMP = Pattern.compile("^\\s*\\[(\\d{9,10}[.,]\\d+)]");
  private static final Pattern CLOCK_STAMP =
      Pattern.compile("^[^=]{0,20}?\\b(\\d\\d):(\\d\\d):(\\d\\d(?:\\.\\d+)?)\\b.*\\d+ bytes");
  private static final int WRAP = 65_536;

  private final RttSampleCollector samples = new RttSampleCollector();
  private Run run = new Run();
  private long nextRunNs;

  private UnixPingReader() {}

  /** One invocation of ping. A file may hold several. */
  private static final class Run {
    final TreeMap<Long, Long> roundTripsNs = new TreeMap<>();
    final TreeMap<Long, Double> sentAtSeconds = new TreeMap<>();
    long first = -1;
    long latest;
    long transmitted;
    long elapsedMs;
  }

  static boolean recognizes(List<SourceLine> lines) {
    return lines.stream()
        .limit(200)
        .anyMatch(
            line ->
                (SEQUENCE.matcher(line.text()).find() && !TextTableParser.isHeader(line))
                    || (SUMMARY.matcher(line.text()).find() && line.text().contains("packet")));
  }

  static List<RttSample> read(List<SourceLine> lines) {
    UnixPingReader ping = new UnixPingReader();
    for (int i = 0; i < lines.size(); i++) {
      ping.readLine(lines.get(i), i == lines.size() - 1);
    }
    ping.endRun();
    return ping.samples.sorted();
  }

  private void readLine(SourceLine line, boolean last) {
    Matcher sequence = SEQUENCE.matcher(line.text());
    Matcher summary = SUMMARY.matcher(line.text());
    if (sequence.find()) {
      readProbe(line, Long.parseLong(sequence.group(1)), last);
    } else if (START.matcher(line.text()).find()) {
      endRun();
      run.first = FROM_ZERO.matcher(line.text()).find() ? 0 : 1;
    } else if (summary.find()) {
      run.transmitted = Long.parseLong(summary.group(1));
      run.elapsedMs = summary.group(2) == null ? 0 : Long.parseLong(summary.group(2));
      endRun();
    }
  }

  private void readProbe(SourceLine line, long printed, boolean last) {
    Matcher roundTrip = ROUND_TRIP.matcher(line.text());
    if (roundTrip.find()) {
      if (!line.text().contains("DUP")) {
        readReply(line, printed, Double.parseDouble(roundTrip.group(1).replace(',', '.')));
      }
    } else if (!REPLY.matcher(line.text()).find() && !line.text().contains("bytes from")) {
      run.roundTripsNs.putIfAbsent(unwrap(printed), RttSample.LOST);
    } else if (!last) {
      // Only the last line may have been cut off.
      throw line.error("the reply has no time in ms: " + SourceLine.quote(line.text()));
    }
  }

  private void readReply(SourceLine line, long printed, double roundTripMs) {
    if (run.roundTripsNs.getOrDefault(unwrap(printed), RttSample.LOST) != RttSample.LOST) {
      endRun();
    }
    long number = unwrap(printed);
    run.roundTripsNs.put(number, Math.round(roundTripMs * 1e6));
    Matcher epoch = EPOCH_STAMP.matcher(line.text());
    Matcher clock = CLOCK_STAMP.matcher(line.text());
    if (epoch.find()) {
      double seconds = Double.parseDouble(epoch.group(1).replace(',', '.'));
      run.sentAtSeconds.put(number, seconds - roundTripMs / 1e3);
    } else if (clock.find()) {
      double seconds =
          Integer.parseInt(clock.group(1)) * 3_600
              + Integer.parseInt(clock.group(2)) * 60
              + Double.parseDouble(clock.group(3));
      Map.Entry<Long, Double> before = run.sentAtSeconds.lastEntry();
      double days = before == null ? 0 : Math.rint((before.getValue() - seconds) / 86_400);
      run.sentAtSeconds.put(number, seconds + days * 86_400 - roundTripMs / 1e3);
    }
  }

  /** The printed number has 16 bits; a late reply may be a little behind the latest. */
  private long unwrap(long printed) {
    long ahead = Math.floorMod(printed - run.latest, WRAP);
    boolean late = ahead > WRAP - 4_096;
    run.latest = run.roundTripsNs.isEmpty() ? printed : run.latest + ahead - (late ? WRAP : 0);
    return run.latest;
  }

  private void endRun() {
    Run ended = run;
    run = new Run();
    boolean silent = ended.roundTripsNs.isEmpty();
    if (silent && ended.transmitted == 0) {
      return;
    }
    long lowest = silent ? 1 : ended.roundTripsNs.firstKey();
    long first = ended.first < 0 ? lowest : Math.min(ended.first, lowest);
    long last = silent ? first : ended.roundTripsNs.lastKey();
    if (ended.first >= 0 || lowest <= 1) {
      last = Math.max(last, first + ended.transmitted - 1);
    }
    if (last - first >= RttSampleCollector.LIMIT) {
      throw RttSampleCollector.tooMany();
    }
    long intervalNs = intervalNs(ended);
    for (long number = first; number <= last; number++) {
      samples.add(nextRunNs, ended.roundTripsNs.getOrDefault(number, RttSample.LOST));
      nextRunNs += intervalNs;
    }
  }

  /** Ping sends at a fixed interval, which is a second unless the output shows another. */
  private static long intervalNs(Run run) {
    double seconds = 0;
    if (run.sentAtSeconds.size() > 1) {
      Map.Entry<Long, Double> first = run.sentAtSeconds.firstEntry();
      Map.Entry<Long, Double> last = run.sentAtSeconds.lastEntry();
      seconds = (last.getValue() - first.getValue()) / (double) (last.getKey() - first.getKey());
    } else if (run.transmitted > 1) {
      seconds = run.elapsedMs / 1e3 / (double) (run.transmitted - 1);
    }
    return seconds > 0 && seconds < 3_600
        ? Math.round(seconds * 1e6) * 1_000
        : RttSampleCollector.SECOND_NS;
  }
}
