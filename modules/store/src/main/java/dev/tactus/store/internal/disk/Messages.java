package dev.tactus.store.internal.disk;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/** The table {@code messages}. A queue is a range of row ids, so it needs no index. */
public final class Messages {
  private final Sql sql;

  /** Takes messages in their order. */
  @FunctionalInterface
  public interface Visitor {
    /** Returns whether to go on. A message is intact if it matches its checksum. */
    boolean visit(Entry entry, boolean intact);
  }

  Messages(Sql sql) {
    this.sql = sql;
  }

  public void add(Queue queue, List<Entry> entries) throws SQLException {
    byte[] salt = queue.address().salt();
    PreparedStatement insert =
        sql.prepare("INSERT INTO messages VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)");
    for (Entry entry : entries) {
      insert.setLong(1, queue.rowId(entry.position()));
      insert.setLong(2, entry.epoch());
      insert.setLong(3, entry.sequence());
      insert.setLong(4, entry.storedNs());
      insert.setLong(5, entry.deadlineNs());
      insert.setDouble(6, entry.worth());
      insert.setBoolean(7, entry.marked());
      insert.setInt(8, entry.checksum(salt));
      insert.setBytes(9, entry.payload());
      insert.addBatch();
    }
    insert.executeBatch();
    insert.clearBatch();
  }

  /** Reads from a position on, and returns whether it came to the queue's end. */
  public boolean read(Queue queue, long from, Visitor visitor) throws SQLException {
    byte[] salt = queue.address().salt();
    String select =
        "SELECT id, epoch, sequence, stored_ns, deadline_ns, worth, marked, checksum, payload"
            + " FROM messages WHERE id >= ? AND id < ? ORDER BY id";
    try (ResultSet row =
        sql.prepare(select, queue.rowId(from), queue.rowId(queue.endPosition())).executeQuery()) {
      while (row.next()) {
        Entry entry =
            new Entry(
                row.getLong(1) - queue.rowId(0),
                row.getLong(2),
                row.getLong(3),
                row.getLong(4),
                row.getLong(5),
                row.getDouble(6),
                row.getBoolean(7),
                Sql.blob(row, 9));
        if (entry.position() < from) {
          throw Mishaps.damage(
              "the messages of " + queue.address().describe() + " are out of order");
        }
        from = entry.position() + 1;
        if (!visitor.visit(entry, entry.checksum(salt) == row.getInt(8))) {
          return false;
        }
      }
      return true;
    }
  }

  /** Deletes the positions from {@code from} up to {@code to}. */
  public void remove(Queue queue, long from, long to) throws SQLException {
    sql.update("DELETE FROM messages WHERE id >= ? AND id < ?", queue.rowId(from), queue.rowId(to));
  }

  public long oldestNs(Queue queue) throws SQLException {
    return sql.number(
        "SELECT stored_ns FROM messages WHERE id >= ? ORDER BY id LIMIT 1", queue.rowId(0));
  }
}
