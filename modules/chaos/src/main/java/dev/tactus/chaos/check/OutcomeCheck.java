package dev.tactus.chaos.check;

import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.check.SendRecord.Outcome;

/** The last pass: checks that each outcome is true, and that no message was lost. */
final class OutcomeCheck {
  private OutcomeCheck() {}

  static void check(CheckResult result, SendIndex sends, boolean partial) {
    for (FlowRecord flow : sends.flows()) {
      boolean hasHistory = sends.hasHistory(flow.flow.receiver());
      for (SendRecord sent : flow.messages) {
        if (!hasHistory && partial) {
          result.add(Total.UNJUDGED);
        } else if (sent.deliveredIn == null) {
          undelivered(
              result, flow, sent, hasHistory ? "" : " (it has no history here; see --partial)");
        } else {
          delivered(result, flow, sent);
        }
      }
    }
  }

  private static void delivered(CheckResult result, FlowRecord flow, SendRecord sent) {
    if (sent.outcome == Outcome.REFUSED) {
      result.add(
          ViolationKind.FALSELY_FAILED,
          flow.id(sent),
          "failed as certainly not delivered, but was");
    } else if (!sent.stored && isUnfinished(flow, sent)) {
      result.add(
          ViolationKind.LOST, flow.id(sent), "was delivered, but its confirmation never came");
    } else if (!sent.stored && sent.outcome == Outcome.OPEN) {
      result.add(Total.ORPHANED);
    }
  }

  private static void undelivered(
      CheckResult result, FlowRecord flow, SendRecord sent, String hint) {
    String never = "never reached " + flow.flow.receiver() + hint;
    boolean open = sent.outcome == Outcome.OPEN;
    if (sent.outcome == Outcome.CONFIRMED) {
      result.add(ViolationKind.FALSELY_CONFIRMED, flow.id(sent), "was confirmed, but " + never);
    } else if (sent.stored) {
      if (!sent.deadline) {
        result.add(ViolationKind.LOST, flow.id(sent), "was reported stored, but " + never);
      }
    } else if (isUnfinished(flow, sent)) {
      result.add(ViolationKind.LOST, flow.id(sent), "had no outcome in the end, and " + never);
    } else if (open
        && sent.ordered
        && !sent.deadline
        && sent.number < flow.highestDelivered
        && !flow.run.start.store()) {
      // With a store, one that was never reported stored may be missing from the disk.
      result.add(
          ViolationKind.LOST,
          flow.id(sent),
          never + ", but number " + flow.highestDelivered + " did");
    } else if (open) {
      result.add(Total.ORPHANED);
    }
  }

  /** Guarantee 4: only the sender's own death leaves a send without an outcome. */
  private static boolean isUnfinished(FlowRecord flow, SendRecord sent) {
    return sent.outcome == Outcome.STUCK
        || (sent.outcome == Outcome.OPEN && (flow.run.stopped || flow.run.overdue));
  }
}
