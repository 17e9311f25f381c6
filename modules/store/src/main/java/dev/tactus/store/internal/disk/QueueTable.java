package dev.tactus.store.internal.disk;

import java.sql.SQLException;
import java.util.List;

/** The table {@code queues}: a row for each queue that has messages. */
public final class QueueTable {
  private final SqlConnection sql;

  QueueTable(SqlConnection sql) {
    this.sql = sql;
  }

  public List<QueueRow> all() throws SQLException {
    List<QueueRow> all =
        sql.list(
            row ->
                new QueueRow(
                    row.getInt(1),
                    QueueKey.read(row, 2),
                    row.getLong(5),
                    row.getLong(6),
                    row.getLong(7),
                    row.getLong(8)),
            "SELECT id, direction, peer, channel, messages, bytes, end_position, oldest_ns"
                + " FROM queues ORDER BY direction, peer, channel");
    if (all.stream().anyMatch(queue -> queue.id() < 0 || queue.id() >= QueueRow.ID_LIMIT)) {
      throw SqliteErrors.corruption("a queue has an impossible id");
    }
    if (all.isEmpty() && sql.number("SELECT EXISTS (SELECT 1 FROM messages)") != 0) {
      throw SqliteErrors.corruption("it has messages, and its list of channels is gone");
    }
    return all;
  }

  public void write(QueueRow queue) throws SQLException {
    if (queue.messages() == 0) {
      sql.update("DELETE FROM queues WHERE id = ?", queue.id());
      return;
    }
    QueueKey key = queue.key();
    sql.update(
        "INSERT OR REPLACE INTO queues VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        queue.id(),
        key.directionCode(),
        key.peer(),
        key.channel(),
        queue.messages(),
        queue.bytes(),
        queue.endPosition(),
        queue.oldestNs());
  }
}
