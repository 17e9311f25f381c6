package dev.tactus.chaos.check;

import dev.tactus.chaos.history.Event;
import dev.tactus.chaos.history.HistoryReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * Guarantee 6, judged on the sender's own clock: once nothing has come from a peer for long, no
 * data goes to it, and at most one datagram a second. Each silence is reported once.
 */
final class Quiescence implements HistoryReader.Visitor {
  /** A longer gap between ledger lines is a pause of the sender, which then starts over. */
  private static final double LONGEST_GAP_MS = 3_000;

  /**
   * A restarted peer's first words belong to no session, so no ledger counts them. They draw a few
   * quick handshakes, which then seem to go into the silence.
   */
  private static final int SPARE_PROBES = 25;

  private final Verdict verdict;
  private final Sends sends;
  private final double quietAfterMs;
  private final Map<String, Silence> silences = new HashMap<>();

  private static final class Silence {
    final double sinceMs;
    double lastMs;
    double baseMs;
    Event.Traffic base;
    boolean reported;

    Silence(double timeMs, Event.Traffic traffic) {
      sinceMs = timeMs;
      lastMs = timeMs;
      baseMs = timeMs;
      base = traffic;
    }
  }

  Quiescence(Verdict verdict, Sends sends, Duration quietAfter) {
    this.verdict = verdict;
    this.sends = sends;
    quietAfterMs = (double) quietAfter.toMillis();
  }

  @Override
  public void visit(Event.Start run, double timeMs, Event event) {
    if (event instanceof Event.Start) {
      silences.clear();
    } else if (event instanceof Event.Ledger ledger && run.quiescent()) {
      Silence silence = silences.get(ledger.peer());
      if (silence == null
          || ledger.traffic().received() != silence.base.received()
          || timeMs - silence.lastMs > LONGEST_GAP_MS) {
        silences.put(ledger.peer(), new Silence(timeMs, ledger.traffic()));
      } else {
        extend(run, timeMs, ledger, silence);
      }
    }
  }

  private void extend(Event.Start run, double timeMs, Event.Ledger ledger, Silence silence) {
    silence.lastMs = timeMs;
    if (silence.baseMs - silence.sinceMs < quietAfterMs) {
      silence.baseMs = timeMs;
      silence.base = ledger.traffic();
      return;
    }
    long data = ledger.traffic().data() - silence.base.data();
    long sent = ledger.traffic().sent() - silence.base.sent();
    double seconds = (timeMs - silence.baseMs) / 1_000;
    if (!silence.reported && (data > 0 || (double) sent > seconds + SPARE_PROBES)) {
      silence.reported = true;
      verdict.add(
          Breach.SENT_TO_THE_DEAD,
          waiting(run, ledger.peer()),
          String.format(
              Locale.ROOT,
              "saw %d datagrams, %d with data, go to %s in %.1f s, after %.0f s of silence"
                  + " (%.0f s into the run)",
              sent,
              data,
              ledger.peer(),
              seconds,
              (silence.baseMs - silence.sinceMs) / 1_000,
              timeMs / 1_000));
    }
  }

  /** Names the oldest message that waits for the peer, or else the link. */
  private String waiting(Event.Start start, String peer) {
    Run run = sends.run(start);
    return sends.flows().stream()
        .filter(flow -> flow.run == run && flow.flow.receiver().equals(peer))
        .map(SentFlow::oldestOpen)
        .filter(Objects::nonNull)
        .map(String::valueOf)
        .findFirst()
        .orElse(run + "/" + peer);
  }
}
