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
public record Tactic(
    int batch, int copies, double spacingMs, int carried, int resendCopies, double ackDelayMs) {
  /** Each message leaves at once and once, and is answered at once. */
  public static final Tactic PLAIN = new Tactic(1, 1, 0, 0, 1, 0);

  public boolean hasCopies() {
    return copies > 1 || resendCopies > 1;
  }

  /** How often a message is sent before any loss is known, at most. */
  int sends() {
    return copies * (1 + carried);
  }

  Tactic withBatch(int messages) {
    return new Tactic(messages, copies, spacingMs, carried, resendCopies, ackDelayMs);
  }

  Tactic withCopies(int count) {
    return new Tactic(batch, count, spacingMs, carried, resendCopies, ackDelayMs);
  }

  Tactic withSpacingMs(double pauseMs) {
    return new Tactic(batch, copies, pauseMs, carried, resendCopies, ackDelayMs);
  }

  Tactic withCarried(int datagrams) {
    return new Tactic(batch, copies, spacingMs, datagrams, resendCopies, ackDelayMs);
  }

  Tactic withResendCopies(int count) {
    return new Tactic(batch, copies, spacingMs, carried, count, ackDelayMs);
  }

  Tactic withAckDelayMs(double delayMs) {
    return new Tactic(batch, copies, spacingMs, carried, resendCopies, delayMs);
  }
}
