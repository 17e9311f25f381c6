package dev.tactus.chaos.check;

import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryReader;
import dev.tactus.chaos.history.MessageId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The second pass: checks that each delivered message was sent, is not a duplicate, and is in
 * order.
 */
final class DeliveryCheck implements HistoryReader.Visitor {
  private final CheckResult result;
  private final SendIndex sends;
  private final boolean partial;

  /**
   * For each sender, receiver and channel: the sender's latest run from which a message was
   * delivered.
   */
  private final Map<List<String>, NodeRun> latestSenderRun = new HashMap<>();

  DeliveryCheck(CheckResult result, SendIndex sends, boolean partial) {
    this.result = result;
    this.sends = sends;
    this.partial = partial;
  }

  @Override
  public void visit(HistoryEvent.Start start, double timeMs, HistoryEvent event) {
    if (event instanceof HistoryEvent.Deliver delivery) {
      onDelivery(sends.run(start), delivery);
    } else if (event instanceof HistoryEvent.Done done) {
      MessageId.parse(done.id()).flatMap(sends::find).ifPresent(sent -> sent.done = true);
    }
  }

  private void onDelivery(NodeRun run, HistoryEvent.Deliver delivery) {
    MessageId id = MessageId.parse(delivery.id()).orElse(null);
    FlowRecord flow = id == null ? null : sends.flow(id);
    SendRecord sent = id == null || flow == null ? null : flow.find(id.number());
    if (flow == null || sent == null) {
      onUnknownMessage(run, delivery);
      return;
    }
    String problem = mismatch(run, delivery, flow.flow, sent);
    if (!problem.isEmpty()) {
      result.add(ViolationKind.INVENTED, delivery.id(), problem);
      return;
    }
    if (flow.receiverRun != run) {
      flow.receiverRun = run;
      flow.highestInReceiverRun = 0;
    }
    if (sent.deliveredIn == null) {
      onFirstDelivery(flow, sent);
    } else {
      onRedelivery(run, delivery, flow, sent);
    }
    sent.deliveredIn = run;
    flow.highestDelivered = Math.max(flow.highestDelivered, sent.number);
    flow.highestInReceiverRun = Math.max(flow.highestInReceiverRun, sent.number);
  }

  private void onUnknownMessage(NodeRun run, HistoryEvent.Deliver delivery) {
    if (sends.hasHistory(delivery.from())) {
      result.add(
          ViolationKind.INVENTED, delivery.id(), "was delivered to " + run + ", but never sent");
    } else if (partial) {
      result.add(Total.UNJUDGED);
    } else {
      result.add(
          ViolationKind.INVENTED,
          delivery.id(),
          "came from " + delivery.from() + ", which has no history here (see --partial)");
    }
  }

  private static String mismatch(
      NodeRun run, HistoryEvent.Deliver delivery, MessageId.Flow flow, SendRecord sent) {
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

  private void onFirstDelivery(FlowRecord flow, SendRecord sent) {
    result.add(Total.DELIVERED);
    NodeRun latest =
        latestSenderRun.merge(
            List.of(flow.flow.sender(), flow.flow.receiver(), flow.flow.channel()),
            flow.run,
            (known, heard) -> heard.ordinal > known.ordinal ? heard : known);
    if (sent.ordered && sent.number < flow.highestDelivered) {
      result.add(
          ViolationKind.REORDERED, flow.id(sent), "came after number " + flow.highestDelivered);
    } else if (sent.ordered && sent.stored && latest.ordinal > flow.run.ordinal) {
      result.add(
          ViolationKind.REORDERED,
          flow.id(sent),
          "was stored, but came after those of run " + latest);
    }
  }

  /** Guarantee 5: only a new process or a durable inbox sees a message again, and it is marked. */
  private void onRedelivery(
      NodeRun run, HistoryEvent.Deliver delivery, FlowRecord flow, SendRecord sent) {
    if (!delivery.redelivered()) {
      result.add(ViolationKind.DUPLICATED, delivery.id(), "came again to " + run + ", unmarked");
    } else if (sent.done) {
      result.add(
          ViolationKind.DUPLICATED,
          delivery.id(),
          "came again after the inbox recorded its confirmation");
    } else if (sent.deliveredIn == run && !run.start.store()) {
      result.add(ViolationKind.DUPLICATED, delivery.id(), "came twice to one process, " + run);
    } else if (sent.ordered && sent.number < flow.highestInReceiverRun) {
      result.add(
          ViolationKind.REORDERED,
          delivery.id(),
          "came again after number " + flow.highestInReceiverRun);
    } else {
      result.add(Total.REPEATED);
    }
  }
}
