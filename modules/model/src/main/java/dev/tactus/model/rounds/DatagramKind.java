package dev.tactus.model.rounds;

/** What the paper's processes send. */
public enum DatagramKind {
  MESSAGE,
  ACK,
  REQUEST,
  HEARTBEAT
}
