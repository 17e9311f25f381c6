package dev.tactus.protocol.api;

/** Why a datagram was sent. One that serves several purposes counts for the first of them. */
public enum Purpose {
  FIRST_SEND,
  REPEAT,
  REPAIR,
  REQUEST,
  HEARTBEAT,
  ACK,
  OTHER
}
