package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.RttSample;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One invocation of ping on Windows. Probes have no numbers there, so a loss is a line of words.
 * The summary decides whether unknown words were losses.
 */
final class WindowsPingRun {
  enum Kind {
    REPLY,
    /** An ICMP error, which Windows counts as received. */
    ERROR_REPLY,
    LOSS,
    UNKNOWN
  }

  private record Entry(Kind kind, StampedLine line, long roundTripNs) {}

  private final List<Entry> entries = new ArrayList<>();
  private final int[] counts = new int[Kind.values().length];
  final boolean hasHeader;
  final String name;
  String address;
  @Nullable RunSummary summary;
  @Nullable StampedLine ellipsis;

  WindowsPingRun(boolean hasHeader, String name, String address) {
    this.hasHeader = hasHeader;
    this.name = name;
    this.address = address;
  }

  void add(Kind kind, StampedLine line, long roundTripNs) {
    entries.add(new Entry(kind, line, roundTripNs));
    counts[kind.ordinal()]++;
  }

  int count(Kind kind) {
    return counts[kind.ordinal()];
  }

  private int probes() {
    return entries.size() - count(Kind.UNKNOWN);
  }

  void skipAll(ProbeLog log) {
    entries.forEach(entry -> log.skip(entry.line().source()));
  }

  /** Takes whether every way in which this language words a loss is known. */
  void appendTo(ProbeLog log, boolean lossesAreKnown) {
    if (summary == null) {
      refuseDoubtfulLines(lossesAreKnown);
      append(log, false, probes());
      return;
    }
    int replies = count(Kind.REPLY);
    int errors = count(Kind.ERROR_REPLY);
    if (replies > summary.received()
        || probes() > summary.sent()
        || count(Kind.LOSS) > summary.sent() - replies - Math.max(0, unlisted(summary))) {
      throw summary.disagrees(probes(), replies);
    }
    if (unlisted(summary) > 0) {
      new RunSummary(summary.line(), summary.sent(), summary.received() - errors, summary.meanNs())
          .without(append(log, false, probes()))
          .appendTo(log.host(name, address));
    } else {
      append(log, entries.size() <= summary.sent(), summary.sent());
    }
  }

  /** Returns how many more replies the summary counts than the lines show. */
  private long unlisted(RunSummary stated) {
    return stated.received() - count(Kind.REPLY) - count(Kind.ERROR_REPLY);
  }

  private void refuseDoubtfulLines(boolean lossesAreKnown) {
    if (ellipsis != null && probes() > 0) {
      throw ellipsis.error("stands for lines that were left out, and no summary counts them");
    }
    int before = 0;
    for (Entry entry : entries) {
      if (entry.kind() != Kind.UNKNOWN) {
        before++;
      } else if ((before > 0 && before < probes())
          || (!lossesAreKnown && probes() > 0 && entry.line().text().matches("\\D+[.。]"))) {
        throw entry
            .line()
            .error(
                "is neither a reply nor a known failure; delete it, or write 'Request timed out.'"
                    + " if it is a loss");
      }
    }
  }

  /** Losses that have no line come last. */
  private ProbeRun append(ProbeLog log, boolean unknownAreLosses, long sent) {
    ProbeRun run = new ProbeRun(0);
    long number = 0;
    for (Entry entry : entries) {
      if (entry.kind() == Kind.UNKNOWN && !unknownAreLosses) {
        log.skip(entry.line().source());
      } else if (entry.roundTripNs() == RttSample.LOST) {
        run.loss(number++);
      } else {
        run.reply(number++, entry.roundTripNs(), entry.line().seconds());
      }
    }
    if (number < sent) {
      run.loss(sent - 1);
      log.note("Losses that only the summary counts were put at the end of their run.");
    }
    run.appendTo(log, name, address);
    return run;
  }
}
