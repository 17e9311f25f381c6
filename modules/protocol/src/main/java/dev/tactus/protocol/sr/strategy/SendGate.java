package dev.tactus.protocol.sr.strategy;

/** The mechanism that all strategies share. Credit and congestion control come after it. */
public interface SendGate {
  /** Lets the messages that are waiting leave. */
  void release();

  /** Sends every message again that has left and is not acked. */
  void repeatUnacked();
}
