package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;
import java.util.Locale;
import java.util.Optional;

/**
 * A stretch of a ledger in which nothing came from the peer. All of it gets a bounded number of
 * data datagrams. Once it has lasted long, it gets no data, and at most one datagram a second.
 */
final class Silence {
  /**
   * A restarted peer's first datagrams belong to no session, so no ledger counts them. They trigger
   * a few quick handshakes, which then look like traffic to a silent peer.
   */
  private static final int SPARE_PROBES = 25;

  /** About 45 probe timeouts of two datagrams each until suspicion, and two rounds of repair. */
  private static final int SPARE_DATA = 200;

  /** A datagram, and the most redundancy that a plan gives it. */
  private static final int MAX_COPIES = 16;

  /** Every path carries this much payload in a datagram. */
  private static final int DATAGRAM_BYTES = 1_000;

  /** The datagrams of the largest message. */
  private static final int MAX_FRAGMENTS = 17_000;

  private final double sinceMs;
  private final HistoryEvent.Traffic first;
  private HistoryEvent.Traffic last;
  private double lastMs;
  private double lastGapMs;
  private double awakeSinceMs;
  private int pauses;

  /** What waited at most, and what was added, in datagrams. */
  private long waiting;

  private long added;

  /** The messages of unknown size among them. */
  private long unsized;

  /** The datagrams beyond one a second, as a leaky bucket counts them. */
  private double excessProbes;

  private boolean reported;

  /** Begins at a ledger line. If that does not say what waits, so many open sends do. */
  Silence(double timeMs, HistoryEvent.Ledger ledger, long openSends) {
    sinceMs = timeMs;
    lastMs = timeMs;
    awakeSinceMs = timeMs;
    first = ledger.traffic();
    last = first;
    unsized = ledger.unconfirmed() == null ? openSends : 0;
    noteWaiting(ledger);
  }

  /** Counts that fall belong to a peer that was forgotten and has returned. */
  boolean isEndedBy(HistoryEvent.Ledger ledger) {
    return ledger.traffic().received() != last.received() || ledger.traffic().sent() < last.sent();
  }

  void onSend(long bytes) {
    if (bytes == HistoryEvent.UNKNOWN) {
      unsized++;
    } else {
      added += 1 + bytes / DATAGRAM_BYTES;
    }
  }

  /** Takes the next ledger line, and returns what was too much, the first time that any is. */
  Optional<String> extend(double timeMs, HistoryEvent.Ledger ledger, double quietAfterMs) {
    noteWaiting(ledger);
    double gapMs = timeMs - lastMs;
    if (gapMs > Math.max(SendIndex.PAUSE_MS, 3 * lastGapMs)) {
      // A process that was paused starts over.
      awakeSinceMs = timeMs;
      excessProbes = 0;
      pauses++;
    }
    HistoryEvent.Traffic now = ledger.traffic();
    long data = now.data() - first.data();
    String excess = "";
    if (data > maxData()) {
      excess = format("%,d datagrams of data, where %,d would do,", data, maxData());
    } else if (lastMs - awakeSinceMs >= quietAfterMs) {
      excessProbes = Math.max(0, excessProbes + (double) (now.sent() - last.sent()) - gapMs / 1e3);
      if (now.data() > last.data()) {
        excess = format("%,d more datagrams of data", now.data() - last.data());
      } else if (excessProbes > SPARE_PROBES) {
        excess = format("%,.0f datagrams beyond one a second", excessProbes);
      }
    }
    last = now;
    lastMs = timeMs;
    lastGapMs = gapMs;
    if (reported || excess.isEmpty()) {
      return Optional.empty();
    }
    reported = true;
    return Optional.of(
        format(
            "saw %s go to %s after %.0f s of silence (%.0f s into the run)",
            excess, ledger.peer(), (timeMs - sinceMs) / 1e3, timeMs / 1e3));
  }

  private void noteWaiting(HistoryEvent.Ledger ledger) {
    HistoryEvent.Unconfirmed held = ledger.unconfirmed();
    if (held != null) {
      waiting = Math.max(waiting, held.messages() + held.bytes() / DATAGRAM_BYTES);
    }
  }

  /** Of a message of unknown size, no more can leave than a window, which earlier data opened. */
  private long maxData() {
    long fragments = Math.min(unsized * MAX_FRAGMENTS, first.data());
    return SPARE_DATA * (1L + pauses) + MAX_COPIES * (waiting + added + unsized + fragments);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
