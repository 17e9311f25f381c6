package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;
import org.jspecify.annotations.Nullable;

/** All that is known of one message that was sent. There are millions, so it is small. */
final class SendRecord {
  /** How a send ended. */
  enum Outcome {
    OPEN,
    CONFIRMED,
    /** Failed, and certainly not delivered. */
    REFUSED,
    /** Failed, and perhaps delivered. */
    FAILED,
    /** Still open when the time to drain was over. */
    STUCK
  }

  final long number;
  final long checksum;
  final boolean deadline;
  final boolean ordered;
  Outcome outcome = Outcome.OPEN;
  boolean stored;
  boolean done;

  /** The run of the receiver that was last given it. */
  @Nullable NodeRun deliveredIn;

  SendRecord(HistoryEvent.Send send) {
    number = send.id().number();
    checksum = send.checksum();
    deadline = send.deadline();
    ordered = send.ordered();
  }
}
