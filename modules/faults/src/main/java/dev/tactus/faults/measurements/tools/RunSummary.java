package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.SourceLine;

/**
 * A tool's own count of one run.
 *
 * @param meanNs the mean round trip, or {@link #NO_MEAN}
 */
record RunSummary(SourceLine line, long sent, long received, long meanNs) {
  static final long NO_MEAN = -1;

  RunSummary {
    if (received < 0 || received > sent) {
      throw line.error("the summary counts " + received + " replies to " + sent + " probes");
    }
  }

  RunSummary withMean(long ns) {
    return new RunSummary(line, sent, received, ns);
  }

  /** Stands in for a run whose replies are not all listed. */
  void appendTo(ProbeLog.Series series) {
    if (received > 0 && meanNs < 0) {
      throw line.error(
          "the summary counts %s replies, but they are not all listed, and it gives no mean time"
              .formatted(received));
    }
    series.addUnlisted(sent, received, (double) meanNs);
  }

  /** Takes the mean of the listed replies, if the line with the true one is missing. */
  RunSummary orMeanOf(ProbeRun listed) {
    return meanNs >= 0 || listed.replies() == 0
        ? this
        : withMean(Math.round(listed.totalRoundTripNs() / listed.replies()));
  }

  /** Returns the summary of the rest of the run, given a stretch of it that is listed. */
  RunSummary without(ProbeRun listed) {
    long replies = received - listed.replies();
    if (replies > sent - listed.span()) {
      throw disagrees(listed.span(), listed.replies());
    }
    double restNs = (double) orMeanOf(listed).meanNs * received - listed.totalRoundTripNs();
    long restMeanNs =
        restNs < 0 && meanNs < 0 ? NO_MEAN : Math.round(Math.max(0, restNs) / replies);
    return new RunSummary(line, sent - listed.span(), replies, restMeanNs);
  }

  IllegalArgumentException disagrees(long probes, long replies) {
    return line.error(
        ("the summary counts %s probes and %s replies, but the lines above show %s and %s; keep"
                + " one whole run, or delete the summary")
            .formatted(sent, received, probes, replies));
  }
}
