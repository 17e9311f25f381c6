package dev.tactus.protocol.cost;

/**
 * The choices of {@code auto}.
 *
 * @param batch how many messages are batched before they leave
 * @param ackDelayMs how long the peer may delay its ack
 */
public record SendParameters(int batch, RepairParameters repair, double ackDelayMs) {
  /** Each message is sent at once and once, and is acked at once. */
  public static final SendParameters PLAIN = new SendParameters(1, RepairParameters.NONE, 0);

  SendParameters withBatch(int messages) {
    return new SendParameters(messages, repair, ackDelayMs);
  }

  SendParameters with(RepairParameters other) {
    return new SendParameters(batch, other, ackDelayMs);
  }

  SendParameters withAckDelayMs(double delayMs) {
    return new SendParameters(batch, repair, delayMs);
  }
}
