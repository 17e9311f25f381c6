package dev.tactus.sim.check;

import static dev.tactus.sim.check.Guarantee.ONE_TRUE_OUTCOME;
import static dev.tactus.sim.check.Guarantee.SUCCESS_AFTER_THE_HANDLER;

import org.jspecify.annotations.Nullable;

/** What must hold whenever a send ends: guarantees 3 and 4. */
final class OutcomeRules {
  /** How long after its deadline a running sender may take to report a message. */
  private static final long TARDINESS_NS = 10_000_000;

  private OutcomeRules() {}

  static void succeeded(long nowNs, Story story) {
    end(nowNs, story);
    SUCCESS_AFTER_THE_HANDLER.require(
        story.accepted, story, "succeeded before a handler had accepted it");
  }

  static void failed(
      long nowNs, Story story, Cause cause, boolean mayHaveBeenDelivered, @Nullable Life receiver) {
    end(nowNs, story);
    if (!isTrue(cause, nowNs, story, receiver)) {
      throw new Breach(ONE_TRUE_OUTCOME, story + " failed as " + cause + ", which is untrue");
    }
    story.declaredUndelivered = !mayHaveBeenDelivered;
    requireNoFalseDenial(story);
  }

  static void requireNoFalseDenial(Story story) {
    ONE_TRUE_OUTCOME.require(
        !(story.taken && story.declaredUndelivered),
        story,
        "was taken by a handler, yet its sender was told that it was not delivered");
  }

  private static void end(long nowNs, Story story) {
    ONE_TRUE_OUTCOME.require(!story.ended, story, "got a second outcome");
    story.ended = true;
    long dueNs = Math.max(story.sent.deadlineNs(), story.sender.awakeSinceNs);
    ONE_TRUE_OUTCOME.require(
        nowNs - TARDINESS_NS <= dueNs, story, "got its outcome long after its deadline");
  }

  private static boolean isTrue(Cause cause, long nowNs, Story story, @Nullable Life receiver) {
    Sent sent = story.sent;
    Bounds ours = story.sender.bounds;
    Bounds theirs = receiver == null ? ours : receiver.strictest;
    Life.Acquaintance peer = story.sender.peer(sent.lane().receiver());
    return switch (cause) {
      case EXPIRED -> nowNs >= sent.deadlineNs();
      case NOT_WORTH_IT -> sent.hasWorth();
      case REJECTED -> story.rejected;
      case TOO_LARGE -> sent.size() > Math.min(ours.largestMessage(), theirs.largestMessage());
      case TOO_MANY_CHANNELS ->
          peer.channelsSentOn.size() > Math.min(ours.channels(), theirs.channels());
      case UNKNOWN_PEER -> !story.peerWasListed || !peer.listed;
      case CLOSED -> story.sender.closing;
    };
  }
}
