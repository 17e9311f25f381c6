package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.MessageId;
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

  private int firstOpen;

  FlowRecord(MessageId.Flow flow, NodeRun run) {
    this.flow = flow;
    this.run = run;
  }

  void add(HistoryEvent.Send send) {
    long last = messages.isEmpty() ? 0 : messages.get(messages.size() - 1).number;
    if (send.id().number() <= last) {
      throw new IllegalArgumentException(send.id() + " is sent after number " + last);
    }
    messages.add(new SendRecord(send));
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

  /** Returns the oldest message that has no outcome so far. */
  @Nullable MessageId oldestOpen() {
    while (firstOpen < messages.size()
        && messages.get(firstOpen).outcome != SendRecord.Outcome.OPEN) {
      firstOpen++;
    }
    return firstOpen < messages.size() ? id(messages.get(firstOpen)) : null;
  }

  MessageId id(SendRecord sent) {
    return new MessageId(flow, sent.number);
  }
}
