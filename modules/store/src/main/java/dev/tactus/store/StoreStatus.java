package dev.tactus.store;

import java.util.List;
import java.util.Optional;

/** What a store held at one moment. */
public interface StoreStatus {
  /** Returns each channel that has stored messages. */
  List<Backlog> backlogs();

  /** Returns what all messages and dead letters count for. */
  long usedBytes();

  /** Returns the limit on {@link #usedBytes}. */
  long maxBytes();

  /** Returns how many dead letters there are. */
  long deadLetters();

  /** Returns how many dead letters have ever made way for newer ones. */
  long deadLettersEvicted();

  /** Says why the store takes no messages at present, unless only its limit is the cause. */
  Optional<String> trouble();
}
