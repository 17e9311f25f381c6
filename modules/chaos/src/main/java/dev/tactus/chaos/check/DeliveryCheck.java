package dev.tactus.chaos.check;

import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryReader;
import dev.tactus.chaos.history.MessageId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Checks in the second pass that each delivered message was sent, is not a duplicate, and is in
 * order: guarantees 1, 2 and 5. It also records dead letters, which either end's store may have.
 */
final class DeliveryCheck implements HistoryReader.Visitor {
  private final CheckResult result;
  private final SendIndex sends;
  private final CausalOrderCheck causalOrder;
  private final boolean partial;

  /** For each channel: the sender's latest run from which a message was delivered. */
  private final Map<List<String>, NodeRun> latestSenderRun = new HashMap<>();

  DeliveryCheck(
      CheckResult result, SendIndex sends, CausalOrderCheck causalOrder, boolean partial) {
    this.result = result;
    this.sends = sends;
    this.causalOrder = causalOrder;
    this.partial = partial;
  }

  @Override
  public void visit(HistoryEvent.Start start, double timeMs, HistoryEvent event) {
    if (event instanceof HistoryEvent.Deliver delivery) {
      onDelivery(sends.run(start), timeMs, delivery);
    } else if (event instanceof HistoryEvent.Rejected rejected) {
      sends.find(rejected.id()).ifPresent(DeliveryCheck::onRejected);
    } else if (event instanceof HistoryEvent.Done done) {
      sends.find(done.id()).ifPresent(sent -> sent.done = true);
    } else if (event instanceof HistoryEvent.Dead dead) {
      sends.find(dead.id()).ifPresent(sent -> onDeadLetter(sends.run(start), timeMs, dead, sent));
    }
  }

  private static void onRejected(SendRecord sent) {
    sent.acceptances--;
    sent.rejected = true;
    sent.everRejected = true;
  }

  private void onDeadLetter(NodeRun run, double timeMs, HistoryEvent.Dead dead, SendRecord sent) {
    if (sent.failure == null) {
      result.add(Total.FAILED);
      double afterMs = run.onClockOf(sent.flow.run, timeMs) - sent.sentMs;
      sent.failure =
          new SendRecord.Failure(
              dead.reason().intern(), dead.mayHaveBeenDelivered(), afterMs, false, false);
    }
  }

  private void onDelivery(NodeRun run, double timeMs, HistoryEvent.Deliver delivery) {
    SendRecord sent = sends.find(delivery.id()).orElse(null);
    if (sent == null) {
      onUnknownMessage(run, delivery);
      return;
    }
    FlowRecord flow = sent.flow;
    String problem = mismatch(run, delivery, sent);
    if (!problem.isEmpty()) {
      result.add(ViolationKind.INVENTED, delivery.id(), problem);
      return;
    }
    if (flow.receiverRun != run) {
      flow.receiverRun = run;
      flow.highestInReceiverRun = 0;
      // What an earlier run was given had been sent by then.
      SendRecord latest = flow.find(flow.highestDelivered);
      double startMs = run.onClockOf(flow.run, 0);
      if (latest != null) {
        flow.beforeReceiverRunMs = Double.isNaN(startMs) ? latest.sentMs : startMs;
      }
    }
    if (sent.isDelivered()) {
      onRedelivery(run, delivery, sent);
      sent.holdMs = Math.min(sent.holdMs, (float) delivery.holdMs());
    } else {
      onFirstDelivery(sent);
      sent.firstDeliveredIn = run;
      sent.firstDeliveredMs = run.onClockOf(flow.run, timeMs);
      sent.holdMs = (float) delivery.holdMs();
    }
    causalOrder.onDelivery(run, sent);
    sent.deliveredIn = run;
    sent.acceptances++;
    sent.rejected = false;
    flow.highestDelivered = Math.max(flow.highestDelivered, sent.number);
    flow.highestInReceiverRun = Math.max(flow.highestInReceiverRun, sent.number);
  }

  private void onUnknownMessage(NodeRun run, HistoryEvent.Deliver delivery) {
    String stranger = "came from " + delivery.from() + ", which has no history here";
    if (!sends.runs(delivery.from()).isEmpty()) {
      result.add(
          ViolationKind.INVENTED, delivery.id(), "was delivered to " + run + ", but never sent");
    } else if (partial) {
      result.add(Total.UNJUDGED);
      result.addDoubt(ViolationKind.INVENTED, delivery.id(), stranger);
    } else {
      result.add(ViolationKind.INVENTED, delivery.id(), stranger + " (see --partial)");
    }
  }

  private static String mismatch(NodeRun run, HistoryEvent.Deliver delivery, SendRecord sent) {
    MessageId.Flow flow = sent.flow.flow;
    if (!flow.receiver().equals(run.start.node())) {
      return "was delivered to another node, " + run;
    }
    if (!flow.sender().equals(delivery.from()) || !flow.channel().equals(delivery.channel())) {
      return "was delivered as from " + delivery.from() + " on " + delivery.channel();
    }
    return sent.checksum == delivery.checksum()
        ? ""
        : "was delivered with other bytes than were sent";
  }

  private void onFirstDelivery(SendRecord sent) {
    result.add(Total.DELIVERED);
    FlowRecord flow = sent.flow;
    NodeRun latest =
        latestSenderRun.merge(
            flow.channel(),
            flow.run,
            (known, heard) -> heard.ordinal > known.ordinal ? heard : known);
    if (sent.terms.ordered() && sent.number < flow.highestDelivered) {
      result.add(ViolationKind.REORDERED, sent.id(), "came after number " + flow.highestDelivered);
    } else if (sent.terms.ordered() && sent.stored && latest.ordinal > flow.run.ordinal) {
      result.add(
          ViolationKind.REORDERED, sent.id(), "was stored, but came after those of run " + latest);
    }
  }

  /** Guarantee 5: a message comes again only for a cause, and is then marked. */
  private void onRedelivery(NodeRun run, HistoryEvent.Deliver delivery, SendRecord sent) {
    if (sent.deliveredIn != run) {
      sent.replays = 0;
    } else if (!mayBeRetried(run, sent)) {
      sent.replays++;
    }
    int allowed = allowedReplays(run, sent);
    boolean replay = allowed > 0;
    if (!delivery.redelivered()) {
      result.add(ViolationKind.DUPLICATED, sent.id(), "came again to " + run + ", unmarked");
    } else if (sent.done) {
      result.add(
          ViolationKind.DUPLICATED,
          sent.id(),
          "came again after the inbox recorded its confirmation");
    } else if (sent.replays > allowed) {
      sent.replays--;
      result.add(ViolationKind.DUPLICATED, sent.id(), "came twice to one process, " + run);
    } else if (sent.deliveredIn != run && wasConfirmedBefore(run, sent)) {
      result.add(
          ViolationKind.DUPLICATED,
          sent.id(),
          "was confirmed before " + run + " began, and came to it");
    } else if (sent.terms.ordered()
        && sent.number < sent.flow.highestInReceiverRun
        && !(replay && sent.deliveredIn == run)) {
      result.add(
          ViolationKind.REORDERED,
          sent.id(),
          "came again after number " + sent.flow.highestInReceiverRun);
    } else {
      result.add(Total.REPEATED);
    }
  }

  /**
   * A sender starts over from its oldest unconfirmed message each time that it is forgotten, and
   * each time that it restarts with a store.
   */
  private int allowedReplays(NodeRun receiver, SendRecord sent) {
    NodeRun sender = sent.flow.run;
    int replays = receiver.forgottenPeers.getOrDefault(sender.start.node(), 0);
    if (sender.start.store() && !sent.terms.request()) {
      List<NodeRun> runs = sends.runs(sender.start.node());
      replays += runs.size() - 1 - runs.indexOf(sender);
    }
    return replays;
  }

  /** An inbox confirms what no handler has had, and a reply may come ahead of its confirmation. */
  private static boolean wasConfirmedBefore(NodeRun receiver, SendRecord sent) {
    return sent.confirmedInOrder
        && !receiver.start.store()
        && !sent.stored
        && !sent.terms.request()
        && sent.confirmedMs < sent.flow.beforeReceiverRunMs;
  }

  private static boolean mayBeRetried(NodeRun receiver, SendRecord sent) {
    return receiver.isFormatOne()
        ? receiver.start.store() || sent.flow.run.start.store()
        : sent.rejected;
  }
}
