package dev.tactus.protocol.cost;

/**
 * The choices of {@code auto}.
 *
 * @param batch so many messages are gathered before they leave
 * @param copies how often a datagram of new messages is sent, before any ack is due
 * @param carried so many earlier datagrams' unacked messages ride along in each new one
 * @param resendCopies how often a datagram of resent messages is sent
 * @param ackDelayMs how long the peer may hold its answer
 */
public record Tactic(int batch, int copies, int carried, int resendCopies, double ackDelayMs) {
  /** Each message leaves at once and once, and is answered at once. */
  public static final Tactic PLAIN = new Tactic(1, 1, 0, 1, 0);

  Tactic withBatch(int messages) {
    return new Tactic(messages, copies, carried, resendCopies, ackDelayMs);
  }

  Tactic withCopies(int count) {
    return new Tactic(batch, count, carried, resendCopies, ackDelayMs);
  }

  Tactic withCarried(int datagrams) {
    return new Tactic(batch, copies, datagrams, resendCopies, ackDelayMs);
  }

  Tactic withResendCopies(int count) {
    return new Tactic(batch, copies, carried, count, ackDelayMs);
  }

  Tactic withAckDelayMs(double delayMs) {
    return new Tactic(batch, copies, carried, resendCopies, delayMs);
  }
}
