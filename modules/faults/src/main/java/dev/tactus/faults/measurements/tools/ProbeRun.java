package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.RttSample;
import dev.tactus.faults.measurements.core.SourceLine;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One invocation of a tool that numbers its probes, so that a loss is a number without a reply. It
 * holds the lines to the run's summary.
 */
final class ProbeRun {
  static final long UNKNOWN = -1;

  private static final double DAY_SECONDS = 86_400;

  private final TreeMap<Long, Long> roundTripsNs = new TreeMap<>();
  private long first;
  private long replies;
  private @Nullable Stamp earliest;
  private @Nullable Stamp latest;
  private double statedIntervalSeconds;
  private @Nullable RunSummary summary;
  private @Nullable SourceLine ellipsis;
  private @Nullable SourceLine cut;

  private record Stamp(long number, double sentAtSeconds) {}

  /** Takes the number of the first probe, or {@link #UNKNOWN} if the start may be missing. */
  ProbeRun(long first) {
    this.first = first;
  }

  /** Records a reply, and when it was printed, which may be NaN. */
  void reply(long number, long roundTripNs, double printedAtSeconds) {
    noteCutBefore(number);
    replies += isAnswered(number) ? 0 : 1;
    roundTripsNs.put(number, roundTripNs);
    if (!Double.isNaN(printedAtSeconds)) {
      double seconds = printedAtSeconds - roundTripNs / 1e9;
      if (latest != null && printedAtSeconds < DAY_SECONDS) {
        seconds += DAY_SECONDS * Math.rint((latest.sentAtSeconds() - seconds) / DAY_SECONDS);
      }
      latest = new Stamp(number, seconds);
      earliest = earliest == null ? latest : earliest;
    }
  }

  /** Records a probe that has no reply so far. */
  void loss(long number) {
    noteCutBefore(number);
    roundTripsNs.putIfAbsent(number, RttSample.LOST);
  }

  /** Marks that lines were left out here, so that a gap after it is no loss. */
  void ellipsis(SourceLine line) {
    ellipsis = line;
  }

  private void noteCutBefore(long number) {
    if (ellipsis != null && number > (isEmpty() ? first : highest() + 1)) {
      cut = isEmpty() && first == UNKNOWN ? cut : ellipsis;
    }
    ellipsis = null;
  }

  void summary(RunSummary stated) {
    summary = stated;
  }

  @Nullable RunSummary summary() {
    return summary;
  }

  void statedInterval(double seconds) {
    statedIntervalSeconds = seconds;
  }

  boolean isEmpty() {
    return roundTripsNs.isEmpty();
  }

  boolean has(long number) {
    return roundTripsNs.containsKey(number);
  }

  boolean isAnswered(long number) {
    return roundTripNs(number) != RttSample.LOST;
  }

  long roundTripNs(long number) {
    return roundTripsNs.getOrDefault(number, RttSample.LOST);
  }

  long replies() {
    return replies;
  }

  double totalRoundTripNs() {
    return roundTripsNs.values().stream().mapToDouble(ns -> Math.max(0, ns)).sum();
  }

  /** Returns how many numbers lie from the lowest to the highest. */
  long span() {
    return isEmpty() ? 0 : highest() - lowest() + 1;
  }

  long lowest() {
    return roundTripsNs.firstKey();
  }

  long highest() {
    return roundTripsNs.lastKey();
  }

  /** Adds the run to a host's probes. A summary stands in for a run that lacks replies. */
  void appendTo(ProbeLog log, String name, String address) {
    if (summary == null) {
      if (cut != null) {
        throw cut.error(
            "lines were left out here, and no summary says how many of them were losses; give the"
                + " whole output");
      }
      if (!isEmpty()) {
        first = first == UNKNOWN ? lowest() : Math.min(first, lowest());
        append(log, log.host(name, address), highest() - first + 1);
      }
    } else if (replies < summary.received()) {
      appendPartly(log, log.host(name, address), summary);
    } else {
      alignWith(summary);
      append(log, log.host(name, address), summary.sent());
    }
  }

  /** The end of a run, as tail saves it, can still be replayed. Gaps in any other are unknown. */
  private void appendPartly(ProbeLog log, ProbeLog.Series series, RunSummary stated) {
    boolean tail = first == UNKNOWN && cut == null && !isEmpty() && lowest() > 1;
    if (tail && stated.received() - replies <= stated.sent() - span()) {
      first = lowest();
      append(log, series, span());
      stated.without(this).appendTo(series);
    } else {
      stated.orMeanOf(this).appendTo(series);
    }
  }

  /** Some tools count from 0 and some from 1. */
  private void alignWith(RunSummary stated) {
    first = first == UNKNOWN ? 1 : first;
    if (!isEmpty()) {
      first = Math.min(lowest(), highest() == stated.sent() ? 1 : first);
      if (replies > stated.received() || highest() - first >= stated.sent()) {
        throw stated.disagrees(highest() - first + 1, replies);
      }
    }
  }

  private void append(ProbeLog log, ProbeLog.Series series, long probes) {
    log.requireRoomFor(probes);
    long intervalNs = intervalNs();
    for (long number = first; number < first + probes; number++) {
      series.append(roundTripNs(number), intervalNs);
    }
  }

  /** These tools send at a fixed interval, which is a second unless the output shows another. */
  private long intervalNs() {
    double seconds = statedIntervalSeconds;
    if (earliest != null && latest != null && latest.sentAtSeconds() != earliest.sentAtSeconds()) {
      double stamped =
          (latest.sentAtSeconds() - earliest.sentAtSeconds())
              / (double) (latest.number() - earliest.number());
      seconds = stamped > 0 ? stamped : seconds;
    }
    return seconds >= 1e-6 && seconds < 3_600
        ? Math.round(seconds * 1e6) * 1_000
        : ProbeLog.SECOND_NS;
  }
}
