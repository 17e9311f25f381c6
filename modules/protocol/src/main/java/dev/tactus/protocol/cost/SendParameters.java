package dev.tactus.protocol.cost;

/**
 * The choices of {@code auto}.
 *
 * @param batch so many messages are gathered before they leave
 * @param copies how often a datagram of new messages is sent, before any ack is due
 * @param spacingMs the pause between two copies, to outlast a burst of loss
 * @param carried so many earlier datagrams' unacked messages ride along in each new one
 * @param resendCopies how often a datagram of resent messages is sent
 * @param ackDelayMs how long the peer may hold its answer
 */
public record SendParameters(
    int batch, int copies, double spacingMs, int carried, int resendCopies, double ackDelayMs) {
  /** Each message leaves at once and once, and is answered at once. */
  public static final SendParameters PLAIN = new SendParameters(1, 1, 0, 0, 1, 0);

  public boolean hasCopies() {
    return copies > 1 || resendCopies > 1;
  }

  /** How often a message is sent before any loss is known, at most. */
  int sends() {
    return copies * (1 + carried);
  }

  SendParameters withBatch(int messages) {
    return new SendParameters(messages, copies, spacingMs, carried, resendCopies, ackDelayMs);
  }

  SendParameters withCopies(int count) {
    return new SendParameters(batch, count, spacingMs, carried, resendCopies, ackDelayMs);
  }

  SendParameters withSpacingMs(double pauseMs) {
    return new SendParameters(batch, copies, pauseMs, carried, resendCopies, ackDelayMs);
  }

  SendParameters withCarried(int datagrams) {
    return new SendParameters(batch, copies, spacingMs, datagrams, resendCopies, ackDelayMs);
  }

  SendParameters withResendCopies(int count) {
    return new SendParameters(batch, copies, spacingMs, carried, count, ackDelayMs);
  }

  SendParameters withAckDelayMs(double delayMs) {
    return new SendParameters(batch, copies, spacingMs, carried, resendCopies, delayMs);
  }
}
