package dev.tactus.chaos.check;

import dev.tactus.chaos.check.Verdict.Total;
import dev.tactus.chaos.history.Event;
import dev.tactus.chaos.history.HistoryReader;
import dev.tactus.chaos.history.MessageId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The second pass: whether each delivery was sent, is new, and comes in its turn. */
final class Deliveries implements HistoryReader.Visitor {
  private final Verdict verdict;
  private final Sends sends;
  private final boolean partial;

  /** For each sender, receiver and channel: the sender's latest run that has been heard. */
  private final Map<List<String>, Run> latestHeard = new HashMap<>();

  Deliveries(Verdict verdict, Sends sends, boolean partial) {
    this.verdict = verdict;
    this.sends = sends;
    this.partial = partial;
  }

  @Override
  public void visit(Event.Start start, double timeMs, Event event) {
    if (event instanceof Event.Deliver delivery) {
      deliver(sends.run(start), delivery);
    } else if (event instanceof Event.Done done) {
      MessageId.parse(done.id()).flatMap(sends::find).ifPresent(sent -> sent.done = true);
    }
  }

  private void deliver(Run run, Event.Deliver delivery) {
    MessageId id = MessageId.parse(delivery.id()).orElse(null);
    SentFlow flow = id == null ? null : sends.flow(id);
    Sent sent = id == null || flow == null ? null : flow.find(id.number());
    if (flow == null || sent == null) {
      unsent(run, delivery);
      return;
    }
    String fault = mismatch(run, delivery, flow.flow, sent);
    if (!fault.isEmpty()) {
      verdict.add(Breach.INVENTED, delivery.id(), fault);
      return;
    }
    if (flow.receiverRun != run) {
      flow.receiverRun = run;
      flow.highestInReceiverRun = 0;
    }
    if (sent.deliveredIn == null) {
      first(flow, sent);
    } else {
      repeat(run, delivery, flow, sent);
    }
    sent.deliveredIn = run;
    flow.highestDelivered = Math.max(flow.highestDelivered, sent.number);
    flow.highestInReceiverRun = Math.max(flow.highestInReceiverRun, sent.number);
  }

  private void unsent(Run run, Event.Deliver delivery) {
    if (sends.hasHistory(delivery.from())) {
      verdict.add(Breach.INVENTED, delivery.id(), "was delivered to " + run + ", but never sent");
    } else if (partial) {
      verdict.add(Total.UNJUDGED);
    } else {
      verdict.add(
          Breach.INVENTED,
          delivery.id(),
          "came from " + delivery.from() + ", which has no history here (see --partial)");
    }
  }

  private static String mismatch(Run run, Event.Deliver delivery, MessageId.Flow flow, Sent sent) {
    if (!flow.receiver().equals(run.start.node())) {
      return "was delivered to another node, " + run;
    }
    if (!flow.sender().equals(delivery.from()) || !flow.channel().equals(delivery.channel())) {
      return "was delivered as from " + delivery.from() + " on " + delivery.channel();
    }
    return sent.sum == delivery.sum() ? "" : "was delivered with other bytes than were sent";
  }

  private void first(SentFlow flow, Sent sent) {
    verdict.add(Total.DELIVERED);
    Run latest =
        latestHeard.merge(
            List.of(flow.flow.sender(), flow.flow.receiver(), flow.flow.channel()),
            flow.run,
            (known, heard) -> heard.rank > known.rank ? heard : known);
    if (sent.ordered && sent.number < flow.highestDelivered) {
      verdict.add(Breach.REORDERED, flow.id(sent), "came after number " + flow.highestDelivered);
    } else if (sent.ordered && sent.stored && latest.rank > flow.run.rank) {
      verdict.add(
          Breach.REORDERED, flow.id(sent), "was stored, but came after those of run " + latest);
    }
  }

  /** Guarantee 5: only a new process or a durable inbox sees a message again, and it is marked. */
  private void repeat(Run run, Event.Deliver delivery, SentFlow flow, Sent sent) {
    if (!delivery.redelivered()) {
      verdict.add(Breach.DUPLICATED, delivery.id(), "came again to " + run + ", unmarked");
    } else if (sent.done) {
      verdict.add(
          Breach.DUPLICATED, delivery.id(), "came again after the inbox recorded its confirmation");
    } else if (sent.deliveredIn == run && !run.start.store()) {
      verdict.add(Breach.DUPLICATED, delivery.id(), "came twice to one process, " + run);
    } else if (sent.ordered && sent.number < flow.highestInReceiverRun) {
      verdict.add(
          Breach.REORDERED, delivery.id(), "came again after number " + flow.highestInReceiverRun);
    } else {
      verdict.add(Total.REPEATED);
    }
  }
}
