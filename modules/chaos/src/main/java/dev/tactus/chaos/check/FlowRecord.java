package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.MessageId;
import dev.tactus.chaos.history.SendTerms;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The messages of one flow in the order of sending, and how far their delivery has come. */
final class FlowRecord {
  final MessageId.Flow flow;
  final NodeRun run;
  final List<SendRecord> messages = new ArrayList<>();

  /** The highest number that any run of the receiver was given. */
  long highestDelivered;

  /** The receiver's latest run, and the highest number that it was given. */
  @Nullable NodeRun receiverRun;

  long highestInReceiverRun;

  /** A time on the sender's clock that was over when the receiver's latest run began. */
  double beforeReceiverRunMs = Double.NEGATIVE_INFINITY;

  private int firstOpen;

  FlowRecord(MessageId.Flow flow, NodeRun run) {
    this.flow = flow;
    this.run = run;
  }

  SendRecord add(HistoryEvent.Send send, double timeMs) {
    SendTerms terms = send.terms();
    if (!messages.isEmpty()) {
      SendRecord last = messages.get(messages.size() - 1);
      if (send.id().number() <= last.number) {
        throw new IllegalArgumentException(send.id() + " is sent after number " + last.number);
      }
      // Most messages of a flow can share one object.
      terms = terms.equals(last.terms) ? last.terms : terms;
    }
    SendRecord sent = new SendRecord(this, send, terms, timeMs);
    messages.add(sent);
    return sent;
  }

  @Nullable SendRecord find(long number) {
    int low = 0;
    int high = messages.size() - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      SendRecord sent = messages.get(middle);
      if (sent.number == number) {
        return sent;
      } else if (sent.number < number) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return null;
  }

  /** Returns the oldest message that is neither confirmed nor failed so far. */
  @Nullable SendRecord oldestOpen() {
    while (firstOpen < messages.size()) {
      SendRecord sent = messages.get(firstOpen);
      if (sent.outcome == SendRecord.Outcome.OPEN || sent.outcome == SendRecord.Outcome.STORED) {
        return sent;
      }
      firstOpen++;
    }
    return null;
  }

  /** Returns the sender, receiver and channel, which the flows of the sender's other runs share. */
  List<String> channel() {
    return List.of(flow.sender(), flow.receiver(), flow.channel());
  }

  String id(long number) {
    return new MessageId(flow, number).toString();
  }
}
