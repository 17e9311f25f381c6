package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.Plan;

/** Says when a message may leave. {@link Plan#periodNs} is its δ. */
interface Strategy {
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

  static Strategy of(StrategyKind kind) {
    return switch (kind) {
      case AUTO -> new AutoStrategy();
      case HEARTBEAT -> new HeartbeatStrategy();
      case SENDER -> new SenderStrategy();
      case RECEIVER -> new ReceiverStrategy(Clock.PEER_REQUESTS);
      case RECEIVER_HEARTBEAT -> new ReceiverStrategy(Clock.OWN_HEARTBEATS);
    };
  }

  Clock clock();

  /** How long the peer may hold its ack. */
  default long ackDelayNs(Plan plan) {
    return 0;
  }

  /** Whether a message is resent as soon as it seems lost. */
  default boolean resendsOnLoss() {
    return false;
  }

  /** The user has sent so many more messages. */
  default void onSend(long nowNs, int messages, Plan plan, Gate gate) {}

  default void onHeartbeat(Gate gate) {}

  default void onRequest(Gate gate) {}

  /** When {@link #flush} is due. */
  default long flushDueNs() {
    return Time.NEVER;
  }

  /** Lets go of what is held by choice. */
  default void flush(Gate gate) {}
}
