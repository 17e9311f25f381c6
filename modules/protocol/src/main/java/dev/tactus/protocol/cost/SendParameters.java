package dev.tactus.protocol.cost;

/**
 * The choices of {@code auto}.
 *
 * @param batch how many messages are batched before they leave
 * @param copies how often a datagram of new messages is sent, before any ack is due
 * @param spacingMs the pause between two copies, to outlast a burst of loss
 * @param piggybacked how many earlier datagrams' unacked messages are repeated in each new one
 * @param retransmitCopies how often a datagram of retransmitted messages is sent
 * @param ackDelayMs how long the peer may delay its ack
 */
public record SendParameters(
    int batch,
    int copies,
    double spacingMs,
    int piggybacked,
    int retransmitCopies,
    double ackDelayMs) {
  /** Each message is sent at once and once, and is acked at once. */
  public static final SendParameters PLAIN = new SendParameters(1, 1, 0, 0, 1, 0);

  public boolean hasCopies() {
    return copies > 1 || retransmitCopies > 1;
  }

  /** How often a message is sent before any loss is known, at most. */
  int sends() {
    return copies * (1 + piggybacked);
  }

  SendParameters withBatch(int messages) {
    return new SendParameters(
        messages, copies, spacingMs, piggybacked, retransmitCopies, ackDelayMs);
  }

  SendParameters withCopies(int count) {
    return new SendParameters(batch, count, spacingMs, piggybacked, retransmitCopies, ackDelayMs);
  }

  SendParameters withSpacingMs(double pauseMs) {
    return new SendParameters(batch, copies, pauseMs, piggybacked, retransmitCopies, ackDelayMs);
  }

  SendParameters withPiggybacked(int datagrams) {
    return new SendParameters(batch, copies, spacingMs, datagrams, retransmitCopies, ackDelayMs);
  }

  SendParameters withRetransmitCopies(int count) {
    return new SendParameters(batch, copies, spacingMs, piggybacked, count, ackDelayMs);
  }

  SendParameters withAckDelayMs(double delayMs) {
    return new SendParameters(batch, copies, spacingMs, piggybacked, retransmitCopies, delayMs);
  }
}
