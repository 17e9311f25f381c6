package dev.tactus.protocol.sr;

/** The mechanism that all strategies share. Credit and congestion control come after it. */
interface SendGate {
  /** Lets the messages that are waiting leave. */
  void release();

  /** Sends every message again that has left and is not acked. */
  void repeatUnacked();
}
