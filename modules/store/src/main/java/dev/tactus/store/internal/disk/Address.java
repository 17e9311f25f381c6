package dev.tactus.store.internal.disk;

import dev.tactus.store.DeadLetter;
import dev.tactus.store.Direction;
import java.nio.charset.StandardCharsets;

/** Names a queue: one channel with one peer, in one direction. */
public record Address(Direction direction, String peer, String channel) {
  static Address of(int direction, String peer, String channel) {
    return new Address(direction == 0 ? Direction.OUTBOX : Direction.INBOX, peer, channel);
  }

  /** Returns the queue in which a letter died. */
  public static Address of(DeadLetter letter) {
    return new Address(letter.direction(), letter.peer(), letter.channel());
  }

  int directionCode() {
    return direction == Direction.OUTBOX ? 0 : 1;
  }

  /** What a message's checksum starts with, so that a damaged name misdirects no message. */
  byte[] salt() {
    return (directionCode() + "/" + peer + "/" + channel).getBytes(StandardCharsets.UTF_8);
  }

  /** Names it in a sentence. */
  public String describe() {
    return "channel '"
        + channel
        + (direction == Direction.OUTBOX ? "' to '" : "' from '")
        + peer
        + "'";
  }
}
