package dev.tactus.chaos.check;

import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.check.SendRecord.Outcome;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryReader;
import dev.tactus.chaos.history.MessageId;
import org.jspecify.annotations.Nullable;

/**
 * Records each send's outcome in the first pass, and checks that it is the only one and on time.
 */
final class OutcomeCheck implements HistoryReader.Visitor {
  /** How long a running sender may take to report a deadline, on however busy a machine. */
  private static final double MAX_LATENESS_MS = 10_000;

  private final CheckResult result;
  private final SendIndex sends;

  OutcomeCheck(CheckResult result, SendIndex sends) {
    this.result = result;
    this.sends = sends;
  }

  /** Whether a send that is still open at this time is long past its deadline. */
  static boolean isLate(SendRecord sent, double timeMs) {
    double deadlineMs = sent.terms.deadlineMs();
    double dueMs = Math.max(sent.sentMs + deadlineMs, sent.flow.run.awakeSinceMs);
    return deadlineMs > 0 && timeMs - dueMs > MAX_LATENESS_MS;
  }

  @Override
  public void visit(HistoryEvent.Start start, double timeMs, HistoryEvent event) {
    if (event instanceof HistoryEvent.Stored stored) {
      result.add(Total.STORED);
      onStored(sends.run(start), timeMs, stored);
    } else if (event instanceof HistoryEvent.Confirmed confirmed) {
      result.add(Total.CONFIRMED);
      onConfirmed(sends.run(start), timeMs, confirmed);
    } else if (event instanceof HistoryEvent.Failed failed) {
      result.add(failed.reason().equals("REPLACED") ? Total.REPLACED : Total.FAILED);
      onFailed(sends.run(start), timeMs, failed);
    }
  }

  private void onStored(NodeRun run, double timeMs, HistoryEvent.Stored stored) {
    SendRecord sent = end(run, timeMs, stored.id(), Outcome.STORED);
    if (sent != null) {
      sent.stored = true;
      if (!run.start.store()) {
        result.add(
            ViolationKind.FALSELY_CONFIRMED, sent.id(), "was stored by a node without a store");
      }
    }
  }

  private void onConfirmed(NodeRun run, double timeMs, HistoryEvent.Confirmed confirmed) {
    SendRecord sent = end(run, timeMs, confirmed.id(), Outcome.CONFIRMED);
    if (sent == null) {
      return;
    }
    sent.confirmedMs = run.onClockOf(sent.flow.run, timeMs);
    SendRecord oldest = sent.flow.oldestOpen();
    sent.confirmedInOrder = oldest == null || oldest.number > sent.number;
    run.knownPeers.add(sent.flow.flow.receiver());
    if (sent.terms.request() && confirmed.replyChecksum().isEmpty()) {
      result.addDoubt(ViolationKind.INVENTED, sent.id(), "has no checksum of its reply");
    } else if (sent.terms.request() && confirmed.replyChecksum().getAsLong() != sent.checksum) {
      result.add(ViolationKind.INVENTED, sent.id(), "got a reply that is not its own");
    }
  }

  private void onFailed(NodeRun run, double timeMs, HistoryEvent.Failed failed) {
    SendRecord sent = end(run, timeMs, failed.id(), Outcome.FAILED);
    if (sent != null) {
      sent.failure =
          new SendRecord.Failure(
              failed.reason().intern(),
              failed.mayHaveBeenDelivered(),
              run.onClockOf(sent.flow.run, timeMs) - sent.sentMs,
              run.closing,
              sent.replacement != null);
    }
  }

  /**
   * Returns the message, unless it can have no such outcome. One that is stored may have another.
   */
  private @Nullable SendRecord end(NodeRun run, double timeMs, MessageId id, Outcome outcome) {
    boolean failed = outcome == Outcome.FAILED;
    ViolationKind kind = failed ? ViolationKind.FALSELY_FAILED : ViolationKind.FALSELY_CONFIRMED;
    String what = failed ? "failed" : outcome == Outcome.STORED ? "was stored" : "was confirmed";
    SendRecord sent = sends.find(id).orElse(null);
    if (sent == null) {
      result.add(kind, id, what + ", but was never sent");
      return null;
    }
    if (sent.outcome == Outcome.OPEN) {
      onFirstOutcome(run, timeMs, sent);
    } else if (sent.outcome != Outcome.STORED || outcome == Outcome.STORED) {
      result.add(kind, id, what + " after its send had ended");
      return null;
    }
    if (!failed && run == sent.flow.run) {
      run.latestSuccessSentMs = Math.max(run.latestSuccessSentMs, sent.sentMs);
    }
    sent.outcome = outcome;
    return sent;
  }

  private void onFirstOutcome(NodeRun run, double timeMs, SendRecord sent) {
    sent.flow.run.openSends--;
    sent.flow.run.openBytes -= sent.weight();
    sent.overdue = run.overdue;
    if (run == sent.flow.run && isLate(sent, timeMs)) {
      result.add(ViolationKind.LOST, sent.id(), "was still open long after its deadline");
    }
  }
}
