package dev.tactus.chaos.check;

import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.check.SendRecord.Outcome;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Checks at the end that each message has arrived, or has an excuse: guarantees 2 to 4. */
final class LossCheck {
  private final CheckResult result;
  private final SendIndex sends;
  private final Set<String> sendersWithLosses = new HashSet<>();

  LossCheck(CheckResult result, SendIndex sends) {
    this.result = result;
    this.sends = sends;
  }

  /**
   * Returns whether the histories decide the message's fate.
   *
   * @param inbox whether a store at the receiver may have confirmed it
   */
  boolean check(SendRecord sent, boolean inbox) {
    NodeRun run = sent.flow.run;
    boolean open = sent.outcome == Outcome.OPEN;
    if (sent.overdue || (open && (run.stop != null || run.overdue))) {
      return lost(
          sent,
          sent.isDelivered()
              ? "was delivered, but its confirmation did not come in time"
              : "had no outcome in the end, and " + neverReached(sent));
    }
    if (open) {
      return checkOrphan(sent);
    }
    // A store owes a rejected message another try, or a dead letter.
    boolean owed = sent.acceptances <= 0 && (sent.outcome == Outcome.STORED || inbox);
    if ((sent.isDelivered() && !owed) || sent.failure != null) {
      return true;
    }
    if (sent.outcome == Outcome.CONFIRMED && !inbox) {
      return falselyConfirmed(sent);
    }
    return checkMissingFromStore(sent, inbox);
  }

  /** A drain that ran out of time is a loss, even if every message has come. */
  void checkDrains() {
    for (NodeRun run : sends.runs()) {
      if (run.overdue && !sendersWithLosses.contains(run.start.node())) {
        result.add(ViolationKind.LOST, run, "still had messages when its time to drain was over");
      }
    }
  }

  /** Only the death of its sender leaves a send without an outcome. */
  private boolean checkOrphan(SendRecord sent) {
    NodeRun run = sent.flow.run;
    boolean mayBeDropped = mayBeGivenUp(sent) || sent.replacement != null || run.start.store();
    if (OutcomeCheck.isLate(sent, run.latestMs)) {
      return lost(sent, "was still open long after its deadline");
    }
    if (!sent.isDelivered() && isSkipped(sent) && !mayBeDropped && !run.closing) {
      return lost(sent, skipped(sent));
    }
    result.add(Total.ORPHANED);
    if (!run.restarted) {
      result.addDoubt(ViolationKind.LOST, sent.id(), "was open where the history of its node ends");
    }
    return run.restarted && sent.isDelivered();
  }

  /** Judges a message that was on one end's disk, and was neither taken nor left a dead letter. */
  private boolean checkMissingFromStore(SendRecord sent, boolean inbox) {
    if (isReplaced(sent)) {
      result.add(Total.REPLACED);
      return true;
    }
    List<NodeRun> stores = new ArrayList<>();
    if (sent.outcome == Outcome.STORED) {
      sends.lastRun(sent.flow.flow.sender()).ifPresent(stores::add);
    }
    if (inbox) {
      sends.lastRun(sent.flow.flow.receiver()).ifPresent(stores::add);
    }
    boolean overdue = stores.stream().anyMatch(run -> run.overdue);
    boolean backlog = stores.stream().anyMatch(LossCheck::mayHaveBacklog);
    boolean untold = backlog || stores.stream().anyMatch(NodeRun::isFormatOne);
    if ((mayBeGivenUp(sent) || sent.everRejected) && untold && !(overdue && !isSkipped(sent))) {
      result.addDoubt(
          ViolationKind.LOST, sent.id(), neverReached(sent) + ", and may be a dead letter");
      return false;
    }
    if (backlog && !overdue && !isSkipped(sent)) {
      result.addDoubt(
          ViolationKind.LOST, sent.id(), neverReached(sent) + ", and may still be in a store");
      return false;
    }
    return sent.outcome == Outcome.CONFIRMED
        ? falselyConfirmed(sent)
        : lost(sent, "was reported stored, but " + neverReached(sent));
  }

  /** A message replaces an older one once it is on disk, which its own fate shows. */
  private static boolean isReplaced(SendRecord sent) {
    if (sent.outcome != Outcome.STORED) {
      return false;
    }
    for (SendRecord newer = sent.replacement; newer != null; newer = newer.replacement) {
      boolean refused =
          newer.outcome == Outcome.FAILED
              && !newer.stored
              && newer.failure != null
              && !newer.failure.mayHaveBeenDelivered();
      if (!refused
          && (newer.outcome != Outcome.OPEN || newer.isDelivered() || newer.failure != null)) {
        return true;
      }
    }
    return false;
  }

  /** A history of format 1 could not say so, and had to end with empty stores. */
  private static boolean mayHaveBacklog(NodeRun last) {
    return !last.isFormatOne() && (last.stop == null || last.stop.backlog());
  }

  private static boolean mayBeGivenUp(SendRecord sent) {
    return sent.terms.hasDeadline() || sent.terms.worth();
  }

  private static boolean isSkipped(SendRecord sent) {
    return sent.terms.ordered() && sent.number < sent.flow.highestDelivered;
  }

  private String skipped(SendRecord sent) {
    return neverReached(sent) + ", but number " + sent.flow.highestDelivered + " did";
  }

  private String neverReached(SendRecord sent) {
    String receiver = sent.flow.flow.receiver();
    if (sent.isDelivered()) {
      return "was rejected by " + receiver + " and never came again";
    }
    return "never reached "
        + receiver
        + (sends.runs(receiver).isEmpty() ? " (it has no history here; see --partial)" : "");
  }

  private boolean falselyConfirmed(SendRecord sent) {
    result.add(
        ViolationKind.FALSELY_CONFIRMED, sent.id(), "was confirmed, but " + neverReached(sent));
    return true;
  }

  private boolean lost(SendRecord sent, String detail) {
    sendersWithLosses.add(sent.flow.flow.sender());
    result.add(ViolationKind.LOST, sent.id(), detail);
    return true;
  }
}
