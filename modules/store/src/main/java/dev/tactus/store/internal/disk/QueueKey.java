package dev.tactus.store.internal.disk;

import dev.tactus.store.DeadLetter;
import dev.tactus.store.Direction;
import java.nio.charset.StandardCharsets;
import java.sql.ResultSet;
import java.sql.SQLException;

/** Names a queue: one channel with one peer, in one direction. */
public record QueueKey(Direction direction, String peer, String channel) {
  /** Reads the columns direction, peer and channel, from this one on. */
  static QueueKey read(ResultSet row, int column) throws SQLException {
    Direction direction = row.getInt(column) == 0 ? Direction.OUTBOX : Direction.INBOX;
    String peer = String.valueOf(row.getString(column + 1));
    return new QueueKey(direction, peer, String.valueOf(row.getString(column + 2)));
  }

  /** Returns the queue that a dead letter came from. */
  public static QueueKey of(DeadLetter letter) {
    return new QueueKey(letter.direction(), letter.peer(), letter.channel());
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
    String way = direction == Direction.OUTBOX ? "to" : "from";
    return "channel '%s' %s '%s'".formatted(channel, way, peer);
  }
}
