package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Checks guarantee 3 without a clock, by Lamport's happened-before relation. A run's events happen
 * in the order of its lines, a send happens before its delivery, and a delivery before its
 * confirmation. The second pass collects those events. Replaying them in such an order fails if,
 * and only if, the relation has a cycle. It takes time in proportion to their number.
 */
final class CausalOrderCheck implements HistoryReader.Visitor {
  private final CheckResult result;
  private final SendIndex sends;
  private final Map<NodeRun, Timeline> timelines = new LinkedHashMap<>();

  /** One run's events. Each is a send, unless one of the two sets has its index. */
  private static final class Timeline {
    final List<SendRecord> messages = new ArrayList<>();
    final BitSet deliveries = new BitSet();
    final BitSet confirmations = new BitSet();
    int next;
    boolean waiting;

    SendRecord message() {
      return messages.get(next);
    }

    boolean isAtConfirmation() {
      return confirmations.get(next);
    }

    /** Returns the run that must get further before the next event can happen, if any. */
    @Nullable NodeRun awaited() {
      SendRecord sent = message();
      if (deliveries.get(next)) {
        return sent.sendReplayed ? null : sent.flow.run;
      }
      return isAtConfirmation() && !sent.deliveryReplayed ? sent.firstDeliveredIn : null;
    }

    void replayNext() {
      SendRecord sent = message();
      sent.deliveryReplayed |= deliveries.get(next);
      sent.sendReplayed |= !deliveries.get(next) && !isAtConfirmation();
      next++;
    }
  }

  CausalOrderCheck(CheckResult result, SendIndex sends) {
    this.result = result;
    this.sends = sends;
  }

  @Override
  public void visit(HistoryEvent.Start start, double timeMs, HistoryEvent event) {
    if (event instanceof HistoryEvent.Send send) {
      sends.find(send.id()).ifPresent(timeline(sends.run(start)).messages::add);
    } else if (event instanceof HistoryEvent.Confirmed confirmed) {
      Timeline timeline = timeline(sends.run(start));
      sends.find(confirmed.id()).ifPresent(sent -> add(timeline, timeline.confirmations, sent));
    }
  }

  void onDelivery(NodeRun run, SendRecord sent) {
    Timeline timeline = timeline(run);
    add(timeline, timeline.deliveries, sent);
  }

  private static void add(Timeline timeline, BitSet kind, SendRecord sent) {
    kind.set(timeline.messages.size());
    timeline.messages.add(sent);
  }

  /** Replays all, and holds the confirmations of these messages to come after their handlers. */
  void replay(Predicate<SendRecord> confirmedByHandler) {
    for (Timeline timeline : List.copyOf(timelines.values())) {
      while (timeline.next < timeline.messages.size()) {
        replayNext(timeline, confirmedByHandler);
      }
    }
  }

  /** Replays one event, after all that it waits for. Each timeline on the stack awaits the next. */
  private void replayNext(Timeline first, Predicate<SendRecord> confirmedByHandler) {
    Deque<Timeline> stack = new ArrayDeque<>(List.of(first));
    first.waiting = true;
    while (!stack.isEmpty()) {
      Timeline top = stack.element();
      NodeRun awaited = top.awaited();
      if (awaited == null || (top.isAtConfirmation() && !confirmedByHandler.test(top.message()))) {
        top.replayNext();
        stack.pop().waiting = false;
      } else if (timeline(awaited).waiting) {
        breakCycle(stack, timeline(awaited));
      } else {
        stack.push(timeline(awaited));
        stack.element().waiting = true;
      }
    }
  }

  /** Blames a confirmation on the cycle or, if it has none, a delivery. */
  private void breakCycle(Deque<Timeline> stack, Timeline start) {
    Timeline blamed;
    do {
      blamed = stack.pop();
      blamed.waiting = false;
    } while (blamed != start && !blamed.isAtConfirmation());
    String proof = ", as the order of events shows";
    if (blamed.isAtConfirmation()) {
      result.add(
          ViolationKind.FALSELY_CONFIRMED,
          blamed.message().id(),
          "was confirmed before its handler ran" + proof);
    } else {
      result.add(ViolationKind.INVENTED, blamed.message().id(), "came before it was sent" + proof);
    }
    blamed.replayNext();
  }

  private Timeline timeline(NodeRun run) {
    return timelines.computeIfAbsent(run, unused -> new Timeline());
  }
}
