package dev.tactus.protocol.api;

/** The ways to decide when a message may leave. The order is part of the wire format. */
public enum StrategyKind {
  AUTO,
  HEARTBEAT,
  SENDER,
  RECEIVER,
  RECEIVER_HEARTBEAT;

  public boolean isReceiverDriven() {
    return this == RECEIVER || this == RECEIVER_HEARTBEAT;
  }
}
