package dev.tactus.store.internal.disk;

import java.sql.SQLException;
import java.util.List;

/** The table {@code queues}: a row for each queue that has messages. */
public final class Queues {
  private final Sql sql;

  Queues(Sql sql) {
    this.sql = sql;
  }

  public List<Queue> all() throws SQLException {
    List<Queue> all =
        sql.list(
            row ->
                new Queue(
                    row.getInt(1),
                    Address.of(
                        row.getInt(2),
                        String.valueOf(row.getString(3)),
                        String.valueOf(row.getString(4))),
                    row.getLong(5),
                    row.getLong(6),
                    row.getLong(7),
                    row.getLong(8)),
            "SELECT id, direction, peer, channel, messages, bytes, end_position, oldest_ns"
                + " FROM queues ORDER BY direction, peer, channel");
    if (all.stream().anyMatch(queue -> queue.id() < 0 || queue.id() >= Queue.ID_LIMIT)) {
      throw Mishaps.damage("a queue has an impossible id");
    }
    if (all.isEmpty() && sql.number("SELECT EXISTS (SELECT 1 FROM messages)") != 0) {
      throw Mishaps.damage("it has messages, and its list of channels is gone");
    }
    return all;
  }

  public void write(Queue queue) throws SQLException {
    if (queue.messages() == 0) {
      sql.update("DELETE FROM queues WHERE id = ?", queue.id());
      return;
    }
    Address address = queue.address();
    sql.update(
        "INSERT OR REPLACE INTO queues VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        queue.id(),
        address.directionCode(),
        address.peer(),
        address.channel(),
        queue.messages(),
        queue.bytes(),
        queue.endPosition(),
        queue.oldestNs());
  }
}
