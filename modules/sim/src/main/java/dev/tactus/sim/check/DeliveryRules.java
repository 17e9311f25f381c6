package dev.tactus.sim.check;

import static dev.tactus.sim.check.Guarantee.BOUNDED_QUEUES;
import static dev.tactus.sim.check.Guarantee.ONCE_AND_IN_ORDER;
import static dev.tactus.sim.check.Guarantee.ONLY_WHAT_WAS_SENT;
import static dev.tactus.sim.check.Guarantee.REPEATS_ARE_MARKED;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/** The invariants of each delivery to an application: guarantees 1, 2, 5 and 7. */
final class DeliveryRules {
  /** What a message counts for beside its payload. */
  private static final int BOOKKEEPING_BYTES = 128;

  private record ReceiverAndId(String receiver, DeliveryId id) {}

  private final Set<ReceiverAndId> idsUsed = new HashSet<>();

  void delivered(
      MessageHistory history,
      ProcessHistory receiver,
      DeliveryId id,
      byte[] payload,
      boolean marked) {
    ProcessHistory.PeerHistory from = receiver.peer(history.sent.spec().sender());
    requireGenuine(history.sent, receiver, id, payload);
    requireNoUnmarkedRepeat(history, receiver, from, marked);
    requireStableId(history, receiver, id);
    requireOrder(history, from);
    history.deliveredTo = receiver;
    history.timesForgottenAtDelivery = from.timesForgotten;

    hold(history, receiver, 1);
    BOUNDED_QUEUES.require(
        from.heldBytes <= receiver.bounds.peerBytes(), history, "exceeds the room for one peer");
    BOUNDED_QUEUES.require(
        receiver.heldBytes <= receiver.bounds.nodeBytes(), history, "exceeds the node's room");
  }

  void finished(MessageHistory history, ProcessHistory receiver) {
    hold(history, receiver, -1);
  }

  private static void hold(MessageHistory history, ProcessHistory receiver, int sign) {
    long bytes =
        sign * ((long) history.sent.size() - history.sent.metadataBytes() + BOOKKEEPING_BYTES);
    receiver.heldBytes += bytes;
    receiver.peer(history.sent.spec().sender()).heldBytes += bytes;
  }

  private static void requireGenuine(
      SentMessage sent, ProcessHistory receiver, DeliveryId id, byte[] payload) {
    SentMessage.ChannelSpec lane = sent.spec();
    ONLY_WHAT_WAS_SENT.require(lane.receiver().equals(receiver.name), sent, "reached another node");
    ONLY_WHAT_WAS_SENT.require(
        lane.sender().equals(id.sender()) && lane.channel().equals(id.channel()),
        sent,
        "came under another sender or channel");
    ONLY_WHAT_WAS_SENT.require(
        Arrays.equals(
            payload, NumberedPayloads.of(sent.number(), sent.size() - sent.metadataBytes())),
        sent,
        "came altered");
  }

  private static void requireNoUnmarkedRepeat(
      MessageHistory history,
      ProcessHistory receiver,
      ProcessHistory.PeerHistory from,
      boolean marked) {
    if (history.deliveredTo == null) {
      boolean doubtful =
          receiver.generation > 0 || from.timesForgotten > 0 || history.resentFromStore;
      REPEATS_ARE_MARKED.require(!marked || doubtful, history, "is marked, though none restarted");
      return;
    }
    ONCE_AND_IN_ORDER.require(
        history.deliveredTo != receiver || history.timesForgottenAtDelivery < from.timesForgotten,
        history,
        "came twice to one process");
    REPEATS_ARE_MARKED.require(marked, history, "came again without the mark");
  }

  private void requireStableId(MessageHistory history, ProcessHistory receiver, DeliveryId id) {
    if (history.id == null) {
      history.id = id;
      REPEATS_ARE_MARKED.require(
          idsUsed.add(new ReceiverAndId(receiver.name, id)), history, "has another message's id");
    }
    REPEATS_ARE_MARKED.require(id.equals(history.id), history, "came again under a new id");
  }

  private static void requireOrder(MessageHistory history, ProcessHistory.PeerHistory from) {
    SentMessage.ChannelSpec lane = history.sent.spec();
    if (lane.ordered()) {
      var stream =
          new ProcessHistory.OrderedStream(
              lane.channel(), lane.stored() ? -1 : history.sender.generation);
      Integer last = from.lastDelivered.put(stream, history.sent.number());
      if (last != null && last > history.sent.number()) {
        throw new GuaranteeViolation(ONCE_AND_IN_ORDER, history + " came after message " + last);
      }
    }
  }
}
