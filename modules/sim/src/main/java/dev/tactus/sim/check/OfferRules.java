package dev.tactus.sim.check;

import static dev.tactus.sim.check.Guarantee.BOUNDED_QUEUES;
import static dev.tactus.sim.check.Guarantee.ONCE_AND_IN_ORDER;
import static dev.tactus.sim.check.Guarantee.ONLY_WHAT_WAS_SENT;
import static dev.tactus.sim.check.Guarantee.REPEATS_ARE_MARKED;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/** What must hold whenever a receiving application is offered a message: guarantees 1, 2, 5, 7. */
final class OfferRules {
  /** What a message counts for beside its payload. */
  private static final int BOOKKEEPING_BYTES = 128;

  private record Use(String receiver, Label label) {}

  private final Set<Use> labelsUsed = new HashSet<>();

  void offered(Story story, Life receiver, Label label, byte[] payload, boolean marked) {
    Life.Acquaintance from = receiver.peer(story.sent.lane().sender());
    requireGenuine(story.sent, receiver, label, payload);
    requireNoPlainRepeat(story, receiver, from, marked);
    requireOneLabel(story, receiver, label);
    requireOrder(story, from);
    story.offeredTo = receiver;
    story.offeredAfterForgetting = from.timesForgotten;

    hold(story, receiver, 1);
    BOUNDED_QUEUES.require(
        from.heldBytes <= receiver.bounds.peerBytes(), story, "exceeds the room for one peer");
    BOUNDED_QUEUES.require(
        receiver.heldBytes <= receiver.bounds.nodeBytes(), story, "exceeds the node's room");
  }

  void finished(Story story, Life receiver) {
    hold(story, receiver, -1);
  }

  private static void hold(Story story, Life receiver, int sign) {
    long bytes = sign * ((long) story.sent.size() + BOOKKEEPING_BYTES);
    receiver.heldBytes += bytes;
    receiver.peer(story.sent.lane().sender()).heldBytes += bytes;
  }

  private static void requireGenuine(Sent sent, Life receiver, Label label, byte[] payload) {
    Sent.Lane lane = sent.lane();
    ONLY_WHAT_WAS_SENT.require(lane.receiver().equals(receiver.name), sent, "reached another node");
    ONLY_WHAT_WAS_SENT.require(
        lane.sender().equals(label.sender()) && lane.channel().equals(label.channel()),
        sent,
        "came under another sender or channel");
    ONLY_WHAT_WAS_SENT.require(
        Arrays.equals(payload, Payloads.of(sent.number(), sent.size())), sent, "came altered");
  }

  private static void requireNoPlainRepeat(
      Story story, Life receiver, Life.Acquaintance from, boolean marked) {
    if (story.offeredTo == null) {
      boolean doubtful =
          receiver.generation > 0 || from.timesForgotten > 0 || story.resentFromStore;
      REPEATS_ARE_MARKED.require(!marked || doubtful, story, "is marked, though none restarted");
      return;
    }
    ONCE_AND_IN_ORDER.require(
        story.offeredTo != receiver || story.offeredAfterForgetting < from.timesForgotten,
        story,
        "came twice to one process");
    REPEATS_ARE_MARKED.require(marked, story, "came again without the mark");
  }

  private void requireOneLabel(Story story, Life receiver, Label label) {
    if (story.label == null) {
      story.label = label;
      REPEATS_ARE_MARKED.require(
          labelsUsed.add(new Use(receiver.name, label)), story, "has another message's id");
    }
    REPEATS_ARE_MARKED.require(label.equals(story.label), story, "came again under a new id");
  }

  private static void requireOrder(Story story, Life.Acquaintance from) {
    Sent.Lane lane = story.sent.lane();
    if (lane.ordered()) {
      var stream = new Life.Stream(lane.channel(), lane.stored() ? -1 : story.sender.generation);
      Integer last = from.lastOffered.put(stream, story.sent.number());
      if (last != null && last > story.sent.number()) {
        throw new Breach(ONCE_AND_IN_ORDER, story + " came after message " + last);
      }
    }
  }
}
