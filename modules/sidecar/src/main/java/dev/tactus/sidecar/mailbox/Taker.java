package dev.tactus.sidecar.mailbox;

import java.util.Collection;

/** A client that wants messages: a waiting HTTP request, or an MQTT subscriber. */
public interface Taker {
  /** Returns what it wants. This must not change while it is enlisted. */
  Collection<Filter> filters();

  /** Says whether it must wait while another taker holds earlier messages of a stream. */
  boolean keepsOrder();

  /** Says whether it can take another message now. */
  boolean hasRoom();

  /** Gives it a letter to hold. It must not call the mailbox's verdicts from here. */
  void take(Letter letter);

  /** Tells it that a letter that it held has had its verdict. */
  default void settled(Letter letter) {}
}
