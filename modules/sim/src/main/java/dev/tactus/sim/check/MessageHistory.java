package dev.tactus.sim.check;

import org.jspecify.annotations.Nullable;

/** What has happened to one message so far. */
final class MessageHistory {
  final SentMessage sent;
  ProcessHistory sender;
  boolean peerWasListed;
  boolean resentFromStore;

  @Nullable DeliveryId id;
  @Nullable ProcessHistory deliveredTo;

  /** How often the receiver had forgotten the sender when the message was last delivered. */
  int timesForgottenAtDelivery;

  boolean handlerStarted;
  boolean accepted;
  boolean rejected;

  boolean ended;

  /** Whether a later message of its channel has its key. */
  boolean superseded;

  boolean declaredUndelivered;

  MessageHistory(SentMessage sent, ProcessHistory sender) {
    this.sent = sent;
    this.sender = sender;
  }

  @Override
  public String toString() {
    return sent.toString();
  }
}
