package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * Checks guarantee 6, on the sender's own clock: once nothing has come from a peer for long, no
 * data goes to it, and at most one datagram a second. Each silence is reported once.
 */
final class QuiescenceCheck implements HistoryReader.Visitor {
  /** A longer gap between ledger lines is a pause of the sender, which then starts over. */
  private static final double MAX_GAP_MS = 3_000;

  /**
   * A restarted peer's first datagrams belong to no session, so no ledger counts them. They trigger
   * a few quick handshakes, which then look like traffic to a silent peer.
   */
  private static final int SPARE_PROBES = 25;

  private final CheckResult result;
  private final SendIndex sends;
  private final double quietAfterMs;
  private final Map<String, Silence> silences = new HashMap<>();

  private static final class Silence {
    final double sinceMs;
    double lastMs;
    double baseMs;
    HistoryEvent.Traffic base;
    boolean reported;

    Silence(double timeMs, HistoryEvent.Traffic traffic) {
      sinceMs = timeMs;
      lastMs = timeMs;
      baseMs = timeMs;
      base = traffic;
    }
  }

  QuiescenceCheck(CheckResult result, SendIndex sends, Duration quietAfter) {
    this.result = result;
    this.sends = sends;
    quietAfterMs = (double) quietAfter.toMillis();
  }

  @Override
  public void visit(HistoryEvent.Start run, double timeMs, HistoryEvent event) {
    if (event instanceof HistoryEvent.Start) {
      silences.clear();
    } else if (event instanceof HistoryEvent.Ledger ledger && run.quiescent()) {
      Silence silence = silences.get(ledger.peer());
      if (silence == null
          || ledger.traffic().received() != silence.base.received()
          || timeMs - silence.lastMs > MAX_GAP_MS) {
        silences.put(ledger.peer(), new Silence(timeMs, ledger.traffic()));
      } else {
        extend(run, timeMs, ledger, silence);
      }
    }
  }

  private void extend(
      HistoryEvent.Start run, double timeMs, HistoryEvent.Ledger ledger, Silence silence) {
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
      result.add(
          ViolationKind.SENT_TO_DEAD_PEER,
          oldestOpenMessage(run, ledger.peer()),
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
  private String oldestOpenMessage(HistoryEvent.Start start, String peer) {
    NodeRun run = sends.run(start);
    return sends.flows().stream()
        .filter(flow -> flow.run == run && flow.flow.receiver().equals(peer))
        .map(FlowRecord::oldestOpen)
        .filter(Objects::nonNull)
        .map(String::valueOf)
        .findFirst()
        .orElse(run + "/" + peer);
  }
}
