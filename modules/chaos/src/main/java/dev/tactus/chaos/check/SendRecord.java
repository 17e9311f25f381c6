package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.SendTerms;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one message that was sent. There are millions, so it is small. Its times are
 * on the clock of the run that sent it, and NaN where that cannot tell.
 */
final class SendRecord {
  /** What a message counts for in a send buffer, beside its payload. */
  private static final int BOOKKEEPING_BYTES = 128;

  /** How a send ended. */
  enum Outcome {
    OPEN,
    STORED,
    CONFIRMED,
    FAILED
  }

  /**
   * A failed send, or a dead letter.
   *
   * @param afterMs the time since the send
   * @param closing whether its sender had begun to close
   * @param superseded whether a later message had its key
   */
  record Failure(
      String reason,
      boolean mayHaveBeenDelivered,
      double afterMs,
      boolean closing,
      boolean superseded) {}

  final FlowRecord flow;
  final long number;
  final long checksum;
  final int bytes;
  final SendTerms terms;
  final double sentMs;

  Outcome outcome = Outcome.OPEN;
  double confirmedMs = Double.NaN;
  @Nullable Failure failure;
  boolean stored;

  /** Whether its send was still open when the time to drain was over. */
  boolean overdue;

  /** Whether its sender had written of the peer, and whether its send buffer could be full. */
  boolean peerWasKnown;

  boolean bufferMayBeFull;

  /** The next message with its key. */
  @Nullable SendRecord replacement;

  /** The runs of the receiver that were first and last given it. */
  @Nullable NodeRun firstDeliveredIn;

  @Nullable NodeRun deliveredIn;
  double firstDeliveredMs = Double.NaN;

  /** The least time that a handler kept it. */
  float holdMs;

  /** Its deliveries that no handler rejected, and whether the latest was rejected. */
  int acceptances;

  boolean rejected;
  boolean everRejected;
  boolean done;

  /** Its repeats to the process that last got it, but for those after a rejection. */
  short replays;

  /** Whether it was confirmed with no earlier message of its flow still open. */
  boolean confirmedInOrder;

  /** How far the {@link CausalOrderCheck} has replayed it. */
  boolean sendReplayed;

  boolean deliveryReplayed;

  SendRecord(FlowRecord flow, HistoryEvent.Send send, SendTerms terms, double sentMs) {
    this.flow = flow;
    this.terms = terms;
    this.sentMs = sentMs;
    number = send.id().number();
    checksum = send.checksum();
    bytes = (int) Math.min(send.bytes(), Integer.MAX_VALUE);
  }

  String id() {
    return flow.id(number);
  }

  boolean isDelivered() {
    return deliveredIn != null;
  }

  long weight() {
    return Math.max(0L, bytes) + BOOKKEEPING_BYTES;
  }
}
