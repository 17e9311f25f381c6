package dev.tactus.cli.histories;

import static dev.tactus.chaos.check.ViolationKind.DUPLICATED;
import static dev.tactus.chaos.check.ViolationKind.FALSELY_CONFIRMED;
import static dev.tactus.chaos.check.ViolationKind.FALSELY_FAILED;
import static dev.tactus.chaos.check.ViolationKind.INVENTED;
import static dev.tactus.chaos.check.ViolationKind.LOST;
import static dev.tactus.chaos.check.ViolationKind.OVER_A_LIMIT;
import static dev.tactus.chaos.check.ViolationKind.REORDERED;
import static dev.tactus.chaos.check.ViolationKind.SENT_TO_DEAD_PEER;

import dev.tactus.chaos.check.ViolationKind;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryEvent.Confirmed;
import dev.tactus.chaos.history.HistoryEvent.Deliver;
import dev.tactus.chaos.history.HistoryEvent.Failed;
import dev.tactus.chaos.history.HistoryEvent.Ledger;
import dev.tactus.cli.histories.Histories.Line;
import dev.tactus.cli.histories.HistoryEditor.Trail;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** The ways to spoil a sound history, each with the finding that it must cause. */
enum Mutation {
  // Guarantee 1
  NEVER_SENT(INVENTED, h -> addDelivery(h, Trail::cameOnce, d -> withId(d, d.id() + "999999"))),
  OTHER_BYTES(INVENTED, h -> alter(h, d -> as(d, d.from(), d.channel(), d.checksum() + 1))),
  OTHER_SENDER(INVENTED, h -> alter(h, d -> as(d, d.from() + "x", d.channel(), d.checksum()))),
  OTHER_CHANNEL(INVENTED, h -> alter(h, d -> as(d, d.from(), d.channel() + "x", d.checksum()))),
  OTHER_NODE(INVENTED, Mutation::deliverToSender),
  OTHER_REPLY(INVENTED, Mutation::alterReply),
  // Guarantee 2
  SWAPPED(REORDERED, Mutation::swap),
  STORED_AND_LOST(LOST, Mutation::loseStored),
  CONFIRMED_AND_LOST(FALSELY_CONFIRMED, Mutation::loseConfirmed),
  // Guarantee 3
  HANDLED_AFTER_A_LATER_SEND(FALSELY_CONFIRMED, Mutation::handleLate),
  CONFIRMED_AT_ONCE(FALSELY_CONFIRMED, Mutation::confirmAtOnce),
  CONFIRMED_THOUGH_REJECTED(FALSELY_CONFIRMED, Mutation::reject),
  // Guarantee 4
  NO_OUTCOME(LOST, Mutation::dropOutcome),
  OUTCOME_AFTER_THE_DRAIN(LOST, Mutation::markOverdue),
  TWO_OUTCOMES(FALSELY_FAILED, Mutation::failToo),
  DELIVERY_DENIED(FALSELY_FAILED, Mutation::denyDelivery),
  UNKNOWN_CAUSE(FALSELY_FAILED, h -> fail(h, "java.lang.NullPointerException", t -> true)),
  EXPIRED_WITHOUT_DEADLINE(
      FALSELY_FAILED, h -> fail(h, "EXPIRED", t -> !t.send.terms().hasDeadline())),
  EXPIRED_EARLY(FALSELY_FAILED, h -> fail(h, "EXPIRED", Mutation::endedEarly)),
  NO_WORTH(FALSELY_FAILED, h -> fail(h, "NOT_WORTH_IT", t -> !t.send.terms().worth())),
  NOT_REJECTED(FALSELY_FAILED, h -> fail(h, "REJECTED", t -> true)),
  NOT_REPLACED(FALSELY_FAILED, h -> fail(h, "REPLACED", t -> t.send.terms().key() == null)),
  NOT_TOO_LARGE(FALSELY_FAILED, h -> fail(h, "TOO_LARGE", t -> true)),
  NOT_TOO_MANY(FALSELY_FAILED, h -> fail(h, "TOO_MANY_CHANNELS", t -> true)),
  NOT_UNSUPPORTED(FALSELY_FAILED, h -> fail(h, "UNSUPPORTED", t -> true)),
  NO_REPLY_LOST(FALSELY_FAILED, h -> fail(h, "REPLY_LOST", t -> true)),
  NOT_FULL(FALSELY_FAILED, h -> fail(h, "FULL", t -> !t.sendLine.run().store() && isFirst(t))),
  NO_STORE(FALSELY_FAILED, h -> fail(h, "NOT_STORED", t -> !t.sendLine.run().store())),
  NOT_UNKNOWN(FALSELY_FAILED, h -> fail(h, "UNKNOWN_PEER", t -> t.sendLine.ms() > 20_000)),
  NOT_CLOSING(FALSELY_FAILED, h -> fail(h, "CLOSED", t -> !endedWhileClosing(h, t))),
  // Guarantee 5
  REPEATED_UNMARKED(DUPLICATED, h -> addDelivery(h, Trail::cameOnce, d -> marked(d, false))),
  REPEATED_WITHOUT_CAUSE(
      DUPLICATED, h -> addDelivery(h, t -> hasNoCauseToRepeat(h, t), d -> marked(d, true))),
  MARK_REMOVED(DUPLICATED, Mutation::unmark),
  REPEATED_AFTER_THE_INBOX(DUPLICATED, Mutation::repeatAfterDone),
  // Guarantees 6 and 7
  STORM(SENT_TO_DEAD_PEER, h -> sendIntoSilence(h, 0, 1_000_000, 1_000_000)),
  ONE_LATE_DATAGRAM(SENT_TO_DEAD_PEER, h -> sendIntoSilence(h, 12, 1, 1)),
  FAST_PROBES(SENT_TO_DEAD_PEER, h -> sendIntoSilence(h, 12, 30, 0)),
  OVERFULL(OVER_A_LIMIT, Mutation::overfill);

  final ViolationKind finding;
  final Consumer<HistoryEditor> edit;

  Mutation(ViolationKind finding, Consumer<HistoryEditor> edit) {
    this.finding = finding;
    this.edit = edit;
  }

  private static Deliver as(Deliver d, String from, String channel, long checksum) {
    return new Deliver(d.id(), from, channel, checksum, d.redelivered(), d.holdMs());
  }

  private static Deliver withId(Deliver d, String id) {
    return new Deliver(id, d.from(), d.channel(), d.checksum(), d.redelivered(), d.holdMs());
  }

  private static Deliver marked(Deliver d, boolean mark) {
    return new Deliver(d.id(), d.from(), d.channel(), d.checksum(), mark, d.holdMs());
  }

  private static void alter(HistoryEditor h, UnaryOperator<Deliver> change) {
    Trail t = h.pick(Trail::cameOnce);
    h.replace(t.deliveryLine(), change.apply(t.delivery()));
  }

  private static void addDelivery(
      HistoryEditor h, Predicate<Trail> wanted, UnaryOperator<Deliver> change) {
    Trail t = h.pick(wanted);
    h.insertAfter(t.deliveryLine(), change.apply(t.delivery()));
  }

  private static void deliverToSender(HistoryEditor h) {
    Trail t = h.pick(Trail::cameOnce);
    h.insertAfter(t.sendLine, t.delivery());
  }

  private static void alterReply(HistoryEditor h) {
    Trail t = h.pick(each -> each.wasHandled() && each.send.terms().request());
    h.replace(t.outcome, new Confirmed(t.send.id(), OptionalLong.of(t.send.checksum() + 1)));
  }

  private static void swap(HistoryEditor h) {
    Trail one = h.pick(t -> t.cameOnce() && t.send.terms().ordered());
    Trail other =
        h.pick(t -> t != one && t.cameOnce() && t.send.id().flow().equals(one.send.id().flow()));
    h.replace(one.deliveryLine(), other.delivery());
    h.replace(other.deliveryLine(), one.delivery());
  }

  private static void loseStored(HistoryEditor h) {
    h.removeDeliveries(
        h.pick(t -> t.ended(HistoryEvent.Stored.class) && t.send.terms().key() == null));
  }

  private static void loseConfirmed(HistoryEditor h) {
    h.removeDeliveries(h.pick(t -> t.ended(Confirmed.class)));
  }

  private static void handleLate(HistoryEditor h) {
    Trail early = h.pick(Trail::wasHandled);
    Trail later =
        h.pick(
            t ->
                t.cameOnce()
                    && t.sendLine.run() == early.outcome.run()
                    && t.sendLine.ms() > early.outcome.ms()
                    && t.deliveryLine().run() == early.deliveryLine().run());
    h.remove(early.deliveryLine());
    h.insertAfter(later.deliveryLine(), early.delivery());
  }

  /** A clock shows it if both ends share one, or if the handler took its time. */
  private static void confirmAtOnce(HistoryEditor h) {
    Trail t = h.pick(e -> e.wasHandled() && (e.delivery().holdMs() > 0 || tookTimeToCome(e)));
    h.remove(t.outcome);
    h.insertAfter(t.sendLine, t.outcome.event());
  }

  private static boolean tookTimeToCome(Trail t) {
    HistoryEvent.SharedClock sender = t.sendLine.run().clock();
    HistoryEvent.SharedClock receiver = t.deliveryLine().run().clock();
    return sender != null
        && receiver.startMs() + t.deliveryLine().ms() > sender.startMs() + t.sendLine.ms() + 0.1;
  }

  private static void reject(HistoryEditor h) {
    Trail t = h.pick(Trail::wasHandled);
    h.insertAfter(t.deliveryLine(), new HistoryEvent.Rejected(t.delivery().id()));
  }

  private static void dropOutcome(HistoryEditor h) {
    h.remove(
        h.pick(
                t ->
                    t.outcome != null
                        && h.hasBefore(t.sendLine.run(), HistoryEvent.Stop.class, null))
            .outcome);
  }

  private static void markOverdue(HistoryEditor h) {
    h.insertAfter(h.pick(t -> t.ended(Confirmed.class)).sendLine, new HistoryEvent.Overdue());
  }

  private static void failToo(HistoryEditor h) {
    Trail t = h.pick(each -> each.ended(Confirmed.class));
    h.insertAfter(t.outcome, new Failed(t.send.id(), "CLOSED", true));
  }

  private static void denyDelivery(HistoryEditor h) {
    Trail t = h.pick(each -> each.ended(Failed.class) && !each.deliveries.isEmpty());
    h.replace(t.outcome, new Failed(t.send.id(), ((Failed) t.outcome.event()).reason(), false));
  }

  /** Drops a message, and makes up a cause. */
  private static void fail(HistoryEditor h, String reason, Predicate<Trail> wanted) {
    Trail t = h.pick(each -> each.ended(Confirmed.class) && wanted.test(each));
    h.removeDeliveries(t);
    h.replace(t.outcome, new Failed(t.send.id(), reason, false));
  }

  private static boolean endedEarly(Trail t) {
    return t.send.terms().hasDeadline()
        && t.outcome.ms() - t.sendLine.ms() < 0.9 * t.send.terms().deadlineMs();
  }

  private static boolean isFirst(Trail t) {
    return t.send.id().number() == 1 && t.sendLine.ms() < 5_000;
  }

  private static boolean endedWhileClosing(HistoryEditor h, Trail t) {
    return h.hasBefore(t.outcome.run(), HistoryEvent.Closing.class, t.outcome);
  }

  private static boolean hasNoCauseToRepeat(HistoryEditor h, Trail t) {
    return t.cameOnce() && !(t.sendLine.run().store() && h.wasRestarted(t.sendLine.run()));
  }

  private static void unmark(HistoryEditor h) {
    Line repeat = h.pick(t -> t.deliveries.size() > 1).deliveries.get(1);
    h.replace(repeat, marked((Deliver) repeat.event(), false));
  }

  private static void repeatAfterDone(HistoryEditor h) {
    Trail t = h.pick(each -> each.has(HistoryEvent.Done.class));
    h.insertAfter(t.others.get(0), marked(t.delivery(), true));
  }

  /** Adds datagrams to a ledger, from a line on that follows so many seconds of silence. */
  private static void sendIntoSilence(HistoryEditor h, int seconds, long sent, long data) {
    int from = h.pickLine(i -> isSilentFor(h, i, seconds));
    Line first = h.lines.get(from);
    for (int i = from; i < h.lines.size() && h.lines.get(i).run() == first.run(); i++) {
      if (h.lines.get(i).event() instanceof Ledger l
          && l.peer().equals(((Ledger) first.event()).peer())) {
        HistoryEvent.Traffic t = l.traffic();
        var more = new HistoryEvent.Traffic(t.received(), t.sent() + sent, t.data() + data);
        h.replace(h.lines.get(i), new Ledger(l.peer(), more, l.unconfirmed(), 0, 0, l.deltaMs()));
      }
    }
  }

  /** Whether a line ends that much silence, without a pause, and under no budget. */
  private static boolean isSilentFor(HistoryEditor h, int index, int seconds) {
    Line end = h.lines.get(index);
    if (!(end.event() instanceof Ledger last) || last.deltaMs() > 2_250) {
      return false;
    }
    double laterMs = end.ms();
    for (int i = index - 1; i >= 0 && h.lines.get(i).run() == end.run(); i--) {
      Line line = h.lines.get(i);
      if (line.event() instanceof Ledger l && l.peer().equals(last.peer())) {
        if (l.traffic().received() != last.traffic().received() || laterMs - line.ms() > 1_500) {
          return false;
        } else if (end.ms() - line.ms() >= seconds * 1e3) {
          return true;
        }
        laterMs = line.ms();
      }
    }
    return false;
  }

  private static void overfill(HistoryEditor h) {
    Line line =
        h.lines.get(
            h.pickLine(
                i -> h.lines.get(i).event() instanceof Ledger && !h.lines.get(i).run().store()));
    Ledger l = (Ledger) line.event();
    var held = new HistoryEvent.Unconfirmed(100, (64 << 20) + 1);
    h.replace(line, new Ledger(l.peer(), l.traffic(), held, 0, 0, l.deltaMs()));
  }
}
