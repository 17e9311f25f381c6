package dev.tactus.sim.check;

import static dev.tactus.sim.check.Guarantee.ONCE_AND_IN_ORDER;
import static dev.tactus.sim.check.Guarantee.ONE_TRUE_OUTCOME;
import static dev.tactus.sim.check.Guarantee.ONLY_WHAT_WAS_SENT;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * Checks a history online, event by event, and throws a {@link GuaranteeViolation} at the first
 * event that breaks a guarantee. {@link QuiescenceMonitor} checks guarantee 6.
 */
public final class GuaranteeChecker {
  private final Map<String, ProcessHistory> processes = new HashMap<>();
  private final List<MessageHistory> histories = new ArrayList<>();
  private final DeliveryRules deliveries = new DeliveryRules();
  private final Map<List<String>, MessageHistory> latestByKey = new HashMap<>();

  public void started(long nowNs, String node, NodeLimits bounds) {
    processes.put(node, new ProcessHistory(node, bounds, processes.get(node)));
    resumed(nowNs, node);
  }

  public void resumed(long nowNs, String node) {
    process(node).awakeSinceNs = nowNs;
  }

  public void crashed(String node) {
    process(node).alive = false;
  }

  public void closing(String node) {
    process(node).closing = true;
  }

  /** The node's close has returned, so each of its sends must have ended. */
  public void closed(String node) {
    ProcessHistory process = process(node);
    process.alive = false;
    for (MessageHistory history : histories) {
      ONE_TRUE_OUTCOME.require(
          history.ended || history.sender != process, history, "outlived the close");
    }
  }

  /** The node's user listed a peer, or removed it. */
  public void listed(String node, String peer, boolean listed) {
    process(node).peer(peer).listed = listed;
  }

  /** The node forgot a peer, which will take that for a restart. */
  public void forgot(String node, String peer) {
    ProcessHistory.PeerHistory forgotten = process(node).peer(peer);
    forgotten.timesForgotten++;
    forgotten.lastDelivered.clear();
  }

  public void sent(SentMessage sent) {
    if (sent.number() != histories.size()) {
      throw new IllegalArgumentException(sent + " should have the number " + histories.size());
    }
    MessageHistory history = new MessageHistory(sent, process(sent.spec().sender()));
    histories.add(history);
    submit(history);
    if (sent.replacementKey() != null) {
      SentMessage.ChannelSpec lane = sent.spec();
      List<String> key =
          List.of(lane.sender(), lane.receiver(), lane.channel(), sent.replacementKey());
      MessageHistory older = latestByKey.put(key, history);
      if (older != null) {
        older.superseded = true;
      }
    }
  }

  /** A new process of the sender took the message up from its store. */
  public void resent(int number) {
    MessageHistory history = histories.get(number);
    history.sender = process(history.sent.spec().sender());
    history.resentFromStore = true;
    submit(history);
  }

  /** The node's application was given what claims to be the message with this number. */
  public void delivered(String node, int number, DeliveryId id, byte[] payload, boolean marked) {
    ONLY_WHAT_WAS_SENT.require(number >= 0 && number < histories.size(), id, "was never sent");
    deliveries.delivered(histories.get(number), process(node), id, payload, marked);
  }

  /** A handler began on the message. */
  public void handlerStarted(int number) {
    MessageHistory history = histories.get(number);
    history.handlerStarted = true;
    OutcomeRules.requireNotDeliveredIsTrue(history);
  }

  public void handlerFinished(long nowNs, int number, HandlerResult result) {
    MessageHistory history = histories.get(number);
    history.accepted |= result == HandlerResult.ACCEPTED;
    history.rejected |= result == HandlerResult.REJECTED;
    ONCE_AND_IN_ORDER.require(
        result != HandlerResult.DROPPED || nowNs >= history.sent.deadlineNs(),
        history,
        "was dropped before its deadline");
    ONCE_AND_IN_ORDER.require(
        result != HandlerResult.WITHDRAWN || history.superseded,
        history,
        "was withdrawn, though nothing replaces it");
    deliveries.finished(history, process(history.sent.spec().receiver()));
  }

  public void succeeded(long nowNs, int number) {
    OutcomeRules.succeeded(nowNs, histories.get(number));
  }

  public void failed(long nowNs, int number, FailureCause cause, boolean mayHaveBeenDelivered) {
    MessageHistory history = histories.get(number);
    ProcessHistory receiver = processes.get(history.sent.spec().receiver());
    OutcomeRules.failed(nowNs, history, cause, mayHaveBeenDelivered, receiver);
  }

  /** Demands that each of these messages has its outcome, unless its sender's process died. */
  public void requireEnded(Predicate<SentMessage> which) {
    for (MessageHistory history : histories) {
      if (!history.ended && history.sender.alive && which.test(history.sent)) {
        throw history.deliveredTo == null
            ? new GuaranteeViolation(ONCE_AND_IN_ORDER, history + " never came")
            : new GuaranteeViolation(ONE_TRUE_OUTCOME, history + " came, but its send never ended");
      }
    }
  }

  private static void submit(MessageHistory history) {
    SentMessage.ChannelSpec lane = history.sent.spec();
    ProcessHistory.PeerHistory peer = history.sender.peer(lane.receiver());
    peer.channelsSentOn.add(lane.channel());
    history.peerWasListed = peer.listed;
  }

  private ProcessHistory process(String node) {
    return Objects.requireNonNull(processes.get(node), node);
  }
}
