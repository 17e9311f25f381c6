package dev.tactus.model.rounds;

/** What the paper's processes send. */
public enum Datagram {
  MESSAGE,
  ACK,
  REQUEST,
  HEARTBEAT
}
