package dev.tactus.protocol.sr.strategy;

import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.SendPlan;

/**
 * Decides when a message may be sent, and when it is retransmitted. {@link SendPlan#periodNs} is
 * its δ.
 */
public interface SendStrategy {
  /** What must happen every δ for a strategy to work. */
  enum Clock {
    /** Nothing but a sign of life from the peer. */
    NONE,
    /** Nothing from the peer: our own timer retransmits each message, even to a silent peer. */
    OWN_TIMER,
    PEER_HEARTBEATS,
    PEER_REQUESTS,
    /** Our heartbeats, on each of which the peer requests. */
    OWN_HEARTBEATS
  }

  static SendStrategy of(StrategyKind kind) {
    return switch (kind) {
      case AUTO -> new AutoStrategy();
      case HEARTBEAT -> new HeartbeatStrategy();
      case SENDER -> new SenderDrivenStrategy();
      case RECEIVER -> new ReceiverDrivenStrategy(Clock.PEER_REQUESTS);
      case RECEIVER_HEARTBEAT -> new ReceiverDrivenStrategy(Clock.OWN_HEARTBEATS);
    };
  }

  Clock clock();

  /** How long the peer may delay its ack. */
  default long ackDelayNs(SendPlan plan) {
    return 0;
  }

  /** Whether a message is retransmitted as soon as it is declared lost. */
  default boolean retransmitsOnLoss() {
    return false;
  }

  /** The user has sent so many more messages. */
  default void onSend(long nowNs, int messages, SendPlan plan, SendGate gate) {}

  default void onHeartbeat(SendGate gate) {}

  default void onRequest(SendGate gate) {}

  /** When {@link #flush} is due. */
  default long flushDueNs() {
    return Time.NEVER;
  }

  /** Releases what is held for batching. */
  default void flush(SendGate gate) {}
}
