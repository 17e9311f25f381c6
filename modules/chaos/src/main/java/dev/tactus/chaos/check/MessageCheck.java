package dev.tactus.chaos.check;

import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.check.SendRecord.Outcome;
import java.util.Set;
import java.util.stream.Collectors;

/** Judges each message, once both passes have gathered all that is known of it. */
final class MessageCheck {
  /** Two times of one clock, each rounded to a hundredth. */
  private static final double RESOLUTION_MS = 0.05;

  private final CheckResult result;
  private final SendIndex sends;
  private final LossCheck losses;
  private final FailureCheck failures;
  private final Set<String> nodesWithStores;

  MessageCheck(CheckResult result, SendIndex sends) {
    this.result = result;
    this.sends = sends;
    losses = new LossCheck(result, sends);
    failures = new FailureCheck(result, sends);
    nodesWithStores =
        sends.runs().stream()
            .filter(run -> run.start.store())
            .map(run -> run.start.node())
            .collect(Collectors.toSet());
  }

  /** Whether only its handler can confirm the message, and no durable inbox. */
  boolean isConfirmedByHandler(SendRecord sent) {
    return sent.terms.request() || !nodesWithStores.contains(sent.flow.flow.receiver());
  }

  void checkAll(boolean partial, HistoryChecker.LatencyListener latencies) {
    for (FlowRecord flow : sends.flows()) {
      String receiver = flow.flow.receiver();
      boolean leftOut = partial && sends.runs(receiver).isEmpty();
      for (SendRecord sent : flow.messages) {
        if (leftOut) {
          result.add(Total.UNJUDGED);
          result.addDoubt(
              ViolationKind.LOST, sent.id(), "went to " + receiver + ", which has no history here");
        } else {
          check(sent);
          double latencyMs = latencyMs(sent);
          if (!Double.isNaN(latencyMs)) {
            latencies.onLatency(
                flow.flow, (double) flow.run.start.wallMs() + sent.sentMs, latencyMs);
          }
        }
      }
    }
    losses.checkDrains();
  }

  private void check(SendRecord sent) {
    boolean decided = losses.check(sent, !isConfirmedByHandler(sent));
    if (sent.failure != null) {
      decided &= failures.check(sent, sent.failure);
    }
    if (sent.firstDeliveredMs < sent.sentMs - RESOLUTION_MS) {
      result.add(ViolationKind.INVENTED, sent.id(), "came before it was sent");
    }
    if (sent.outcome == Outcome.CONFIRMED && sent.isDelivered() && isConfirmedByHandler(sent)) {
      checkConfirmation(sent);
    }
    if (decided) {
      result.add(Total.JUDGED);
    }
  }

  /** Guarantee 3. Without a shared clock, the sender's own still shows a wait that is too short. */
  private void checkConfirmation(SendRecord sent) {
    double takenMs = Double.isNaN(sent.firstDeliveredMs) ? sent.sentMs : sent.firstDeliveredMs;
    double finishedMs = takenMs + sent.holdMs * (1 - FailureCheck.CLOCK_DRIFT);
    if (sent.acceptances <= 0) {
      result.add(
          ViolationKind.FALSELY_CONFIRMED, sent.id(), "was confirmed, but its handler rejected it");
    } else if (sent.confirmedMs < finishedMs - RESOLUTION_MS) {
      result.add(
          ViolationKind.FALSELY_CONFIRMED,
          sent.id(),
          "was confirmed before its handler had finished");
    }
  }

  /** Until the confirmation or, where a store gives that early, until the delivery. */
  private double latencyMs(SendRecord sent) {
    return sent.stored || !isConfirmedByHandler(sent)
        ? sent.firstDeliveredMs - sent.sentMs
        : sent.confirmedMs - sent.sentMs - sent.holdMs;
  }
}
