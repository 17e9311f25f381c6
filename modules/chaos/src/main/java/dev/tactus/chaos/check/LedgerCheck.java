package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryReader;
import dev.tactus.chaos.history.MessageId;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Checks guarantees 6 and 7 in the first pass, by each sender's own ledger and clock. Each silence
 * is reported once, and each overfull buffer once in a run.
 */
final class LedgerCheck implements HistoryReader.Visitor {
  /** Under a budget, δ is this share of the time that suspicion takes. */
  private static final double PERIOD_SHARE = 0.45;

  private final CheckResult result;
  private final SendIndex sends;
  private final double quietAfterMs;
  private final Map<String, PeerState> peers = new HashMap<>();

  /** By sender and receiver: the stored messages, which a later run may still be sending. */
  private final Map<List<String>, Long> stored = new HashMap<>();

  private final Set<String> overfull = new HashSet<>();
  private @Nullable NodeRun run;

  /** Whether the run's latest ledger line could not be held to a limit. */
  private boolean bufferUnseen;

  private static final class PeerState {
    @Nullable Silence silence;
    long openSends;

    /** The first send that no ledger line has followed. */
    double unwatchedSinceMs = Double.NaN;
  }

  LedgerCheck(CheckResult result, SendIndex sends, Duration quietAfter) {
    this.result = result;
    this.sends = sends;
    quietAfterMs = (double) quietAfter.toMillis();
  }

  @Override
  public void visit(HistoryEvent.Start start, double timeMs, HistoryEvent event) {
    if (event instanceof HistoryEvent.Start) {
      endRun();
      run = sends.run(start);
    } else if (event instanceof HistoryEvent.Send send) {
      onSend(timeMs, send);
    } else if (event instanceof HistoryEvent.Stored outcome) {
      stored.merge(List.of(start.node(), outcome.id().flow().receiver()), 1L, Long::sum);
      peer(outcome.id()).openSends--;
    } else if (event instanceof HistoryEvent.Confirmed outcome) {
      peer(outcome.id()).openSends--;
    } else if (event instanceof HistoryEvent.Failed outcome) {
      peer(outcome.id()).openSends--;
    } else if (event instanceof HistoryEvent.Ledger ledger) {
      checkBuffer(sends.run(start), ledger);
      if (start.quiescent()) {
        checkSilence(sends.run(start), timeMs, ledger);
      }
    }
  }

  /** Reports what the ledger of the run that has ended leaves undecided. */
  void endRun() {
    NodeRun ended = run;
    if (ended != null && ended.start.quiescent()) {
      peers.forEach(
          (name, peer) -> {
            double sinceMs =
                Math.max(peer.unwatchedSinceMs, peer.silence == null ? 0 : ended.awakeSinceMs);
            if (ended.latestMs - sinceMs > quietAfterMs) {
              result.addDoubt(
                  ViolationKind.SENT_TO_DEAD_PEER, ended + "/" + name, "lacks its ledger lines");
            }
          });
    }
    if (ended != null && bufferUnseen) {
      result.addDoubt(
          ViolationKind.OVER_A_LIMIT, ended, "does not give its limits and unconfirmed bytes");
    }
    bufferUnseen = false;
    peers.clear();
    overfull.clear();
  }

  private void onSend(double timeMs, HistoryEvent.Send send) {
    PeerState peer = peer(send.id());
    peer.openSends++;
    if (Double.isNaN(peer.unwatchedSinceMs)) {
      peer.unwatchedSinceMs = timeMs;
    }
    if (peer.silence != null) {
      peer.silence.onSend(send.bytes());
    }
  }

  private PeerState peer(MessageId id) {
    return peers.computeIfAbsent(id.flow().receiver(), unused -> new PeerState());
  }

  private void checkBuffer(NodeRun sender, HistoryEvent.Ledger ledger) {
    HistoryEvent.Unconfirmed held = ledger.unconfirmed();
    bufferUnseen = !sender.start.store() && (held == null || sender.limits == null);
    if (held != null
        && sender.limits != null
        && !sender.start.store()
        && held.bytes() > sender.limits.peerBytes()
        && overfull.add(ledger.peer())) {
      result.add(
          ViolationKind.OVER_A_LIMIT,
          sender + "/" + ledger.peer(),
          "had " + held.bytes() + " bytes unconfirmed, of at most " + sender.limits.peerBytes());
    }
  }

  private void checkSilence(NodeRun sender, double timeMs, HistoryEvent.Ledger ledger) {
    PeerState peer = peers.computeIfAbsent(ledger.peer(), unused -> new PeerState());
    peer.unwatchedSinceMs = Double.NaN;
    if (peer.silence == null || peer.silence.isEndedBy(ledger)) {
      long onDisk = stored.getOrDefault(List.of(sender.start.node(), ledger.peer()), 0L);
      peer.silence = new Silence(timeMs, ledger, Math.max(0, peer.openSends) + onDisk);
      return;
    }
    double detectWithinMs =
        Math.max(
            sender.limits == null ? 0 : sender.limits.detectWithinMs(),
            ledger.deltaMs() / PERIOD_SHARE);
    peer.silence
        .extend(timeMs, ledger, Math.max(quietAfterMs, 2 * detectWithinMs))
        .ifPresent(
            excess ->
                result.add(
                    ViolationKind.SENT_TO_DEAD_PEER,
                    oldestOpenMessage(sender, ledger.peer()),
                    excess));
  }

  /** Names the oldest message that waits for the peer, or else the link. */
  private String oldestOpenMessage(NodeRun sender, String peer) {
    return sends.flows().stream()
        .filter(flow -> flow.run == sender && flow.flow.receiver().equals(peer))
        .map(FlowRecord::oldestOpen)
        .filter(Objects::nonNull)
        .map(SendRecord::id)
        .findFirst()
        .orElse(sender + "/" + peer);
  }
}
