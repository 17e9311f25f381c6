package dev.tactus.protocol.sr.strategy;

import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.SendPlan;

/** Says when a message may leave. {@link SendPlan#periodNs} is its δ. */
public interface SendStrategy {
  /** What must happen every δ for a strategy to work. */
  enum Clock {
    /** Nothing but a sign of life from the peer. */
    NONE,
    /** Nothing from the peer: each message is repeated by our own timer, even into silence. */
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

  /** How long the peer may hold its ack. */
  default long ackDelayNs(SendPlan plan) {
    return 0;
  }

  /** Whether a message is resent as soon as it seems lost. */
  default boolean resendsOnLoss() {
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

  /** Lets go of what is held by choice. */
  default void flush(SendGate gate) {}
}
