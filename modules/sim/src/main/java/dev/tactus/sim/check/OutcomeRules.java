package dev.tactus.sim.check;

import static dev.tactus.sim.check.Guarantee.ONE_TRUE_OUTCOME;
import static dev.tactus.sim.check.Guarantee.SUCCESS_AFTER_THE_HANDLER;

import org.jspecify.annotations.Nullable;

/** The invariants of each send's outcome: guarantees 3 and 4. */
final class OutcomeRules {
  /** How long after its deadline a running sender may take to report a message. */
  private static final long MAX_LATENESS_NS = 10_000_000;

  private OutcomeRules() {}

  static void succeeded(long nowNs, MessageHistory history) {
    end(nowNs, history);
    SUCCESS_AFTER_THE_HANDLER.require(
        history.accepted, history, "succeeded before a handler had accepted it");
  }

  static void failed(
      long nowNs,
      MessageHistory history,
      FailureCause cause,
      boolean mayHaveBeenDelivered,
      @Nullable ProcessHistory receiver) {
    end(nowNs, history);
    if (!isTrue(cause, nowNs, history, receiver)) {
      throw new GuaranteeViolation(
          ONE_TRUE_OUTCOME, history + " failed as " + cause + ", which is untrue");
    }
    history.declaredUndelivered = !mayHaveBeenDelivered;
    requireNotDeliveredIsTrue(history);
  }

  static void requireNotDeliveredIsTrue(MessageHistory history) {
    ONE_TRUE_OUTCOME.require(
        !(history.handlerStarted && history.declaredUndelivered),
        history,
        "was taken by a handler, yet its sender was told that it was not delivered");
  }

  private static void end(long nowNs, MessageHistory history) {
    ONE_TRUE_OUTCOME.require(!history.ended, history, "got a second outcome");
    history.ended = true;
    long dueNs = Math.max(history.sent.deadlineNs(), history.sender.awakeSinceNs);
    ONE_TRUE_OUTCOME.require(
        nowNs - MAX_LATENESS_NS <= dueNs, history, "got its outcome long after its deadline");
  }

  private static boolean isTrue(
      FailureCause cause, long nowNs, MessageHistory history, @Nullable ProcessHistory receiver) {
    SentMessage sent = history.sent;
    NodeLimits ours = history.sender.bounds;
    NodeLimits theirs = receiver == null ? ours : receiver.strictest;
    ProcessHistory.PeerHistory peer = history.sender.peer(sent.spec().receiver());
    return switch (cause) {
      case EXPIRED -> nowNs >= sent.deadlineNs();
      case NOT_WORTH_IT -> sent.hasWorth();
      case REJECTED -> history.rejected;
      case TOO_LARGE -> sent.size() > Math.min(ours.largestMessage(), theirs.largestMessage());
      case TOO_MANY_CHANNELS ->
          peer.channelsSentOn.size() > Math.min(ours.channels(), theirs.channels());
      case UNKNOWN_PEER -> !history.peerWasListed || !peer.listed;
      case CLOSED -> history.sender.closing;
      case REPLACED -> history.superseded;
      case UNSUPPORTED ->
          sent.metadataBytes() > 0 && !(ours.takesHeaders() && theirs.takesHeaders());
    };
  }
}
