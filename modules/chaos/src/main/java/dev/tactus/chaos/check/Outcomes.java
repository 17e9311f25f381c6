package dev.tactus.chaos.check;

import dev.tactus.chaos.check.Sent.Outcome;
import dev.tactus.chaos.check.Verdict.Total;

/** The last step: whether what each sender was told is true, and whether all that must came. */
final class Outcomes {
  private Outcomes() {}

  static void judge(Verdict verdict, Sends sends, boolean partial) {
    for (SentFlow flow : sends.flows()) {
      boolean heard = sends.hasHistory(flow.flow.receiver());
      for (Sent sent : flow.messages) {
        if (!heard && partial) {
          verdict.add(Total.UNJUDGED);
        } else if (sent.deliveredIn == null) {
          undelivered(verdict, flow, sent, heard ? "" : " (it has no history here; see --partial)");
        } else {
          delivered(verdict, flow, sent);
        }
      }
    }
  }

  private static void delivered(Verdict verdict, SentFlow flow, Sent sent) {
    if (sent.outcome == Outcome.REFUSED) {
      verdict.add(
          Breach.FALSELY_FAILED, flow.id(sent), "failed as certainly not delivered, but was");
    } else if (!sent.stored && isUnfinished(flow, sent)) {
      verdict.add(Breach.LOST, flow.id(sent), "was delivered, but its confirmation never came");
    } else if (!sent.stored && sent.outcome == Outcome.OPEN) {
      verdict.add(Total.ORPHANED);
    }
  }

  private static void undelivered(Verdict verdict, SentFlow flow, Sent sent, String hint) {
    String never = "never reached " + flow.flow.receiver() + hint;
    boolean open = sent.outcome == Outcome.OPEN;
    if (sent.outcome == Outcome.CONFIRMED) {
      verdict.add(Breach.FALSELY_CONFIRMED, flow.id(sent), "was confirmed, but " + never);
    } else if (sent.stored) {
      if (!sent.deadline) {
        verdict.add(Breach.LOST, flow.id(sent), "was reported stored, but " + never);
      }
    } else if (isUnfinished(flow, sent)) {
      verdict.add(Breach.LOST, flow.id(sent), "had no outcome in the end, and " + never);
    } else if (open
        && sent.ordered
        && !sent.deadline
        && sent.number < flow.highestDelivered
        && !flow.run.start.store()) {
      // With a store, one that was never reported stored may be missing from the disk.
      verdict.add(
          Breach.LOST, flow.id(sent), never + ", but number " + flow.highestDelivered + " did");
    } else if (open) {
      verdict.add(Total.ORPHANED);
    }
  }

  /** Guarantee 4: only the sender's own death leaves a send without an outcome. */
  private static boolean isUnfinished(SentFlow flow, Sent sent) {
    return sent.outcome == Outcome.STUCK
        || (sent.outcome == Outcome.OPEN && (flow.run.stopped || flow.run.overdue));
  }
}
