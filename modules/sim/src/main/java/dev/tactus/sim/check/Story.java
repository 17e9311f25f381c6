package dev.tactus.sim.check;

import org.jspecify.annotations.Nullable;

/** What has happened to one message so far. */
final class Story {
  final Sent sent;
  Life sender;
  boolean peerWasListed;
  boolean resentFromStore;

  @Nullable Label label;
  @Nullable Life offeredTo;

  /** How often the receiver had forgotten the sender when it was last offered the message. */
  int offeredAfterForgetting;

  boolean taken;
  boolean accepted;
  boolean rejected;

  boolean ended;
  boolean declaredUndelivered;

  Story(Sent sent, Life sender) {
    this.sent = sent;
    this.sender = sender;
  }

  @Override
  public String toString() {
    return sent.toString();
  }
}
