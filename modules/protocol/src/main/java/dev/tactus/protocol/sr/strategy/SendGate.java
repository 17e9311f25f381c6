package dev.tactus.protocol.sr.strategy;

/** What a strategy can do with its messages. Flow control and congestion control come after it. */
public interface SendGate {
  /** Releases the messages that are waiting. */
  void release();

  /** Retransmits every message that was sent and is not acked. */
  void retransmitUnacked();
}
