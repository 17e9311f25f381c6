package dev.tactus.store.internal.disk;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/** The table {@code messages}. A queue is a range of row ids, so it needs no index. */
public final class MessageTable {
  private final SqlConnection sql;

  /** What a message is found to be. */
  public enum State {
    INTACT,
    /** It does not match its checksum. */
    DAMAGED,
    /** A later message has its key. */
    REPLACED
  }

  /** Takes messages in their order. */
  @FunctionalInterface
  public interface Visitor {
    /** Returns whether to go on. */
    boolean visit(MessageRow message, State state);
  }

  MessageTable(SqlConnection sql) {
    this.sql = sql;
  }

  public void add(QueueRow queue, List<MessageRow> messages) throws SQLException {
    byte[] salt = queue.key().salt();
    PreparedStatement insert =
        sql.prepare("INSERT INTO messages VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)");
    for (MessageRow message : messages) {
      insert.setLong(1, queue.rowId(message.position()));
      insert.setLong(2, message.epoch());
      insert.setLong(3, message.sequence());
      insert.setLong(4, message.storedNs());
      insert.setLong(5, message.deadlineNs());
      insert.setDouble(6, message.worth());
      insert.setBoolean(7, message.marked());
      insert.setInt(8, message.checksum(salt));
      insert.setBytes(9, message.bytes().payload());
      insert.setBytes(10, message.bytes().metadata());
      insert.setString(11, message.replacementKey());
      insert.addBatch();
    }
    insert.executeBatch();
    insert.clearBatch();
  }

  /** Reads from a position on, and returns whether it came to the queue's end. */
  public boolean read(QueueRow queue, long from, Visitor visitor) throws SQLException {
    byte[] salt = queue.key().salt();
    String select =
        "SELECT id, epoch, sequence, stored_ns, deadline_ns, worth, marked, checksum, payload,"
            + " metadata, replacement_key, "
            + LatestTable.IS_REPLACED
            + " FROM messages WHERE id >= ? AND id < ? ORDER BY id";
    try (ResultSet row =
        sql.prepare(select, queue.id(), queue.rowId(from), queue.rowId(queue.endPosition()))
            .executeQuery()) {
      while (row.next()) {
        MessageRow message =
            new MessageRow(
                row.getLong(1) - queue.rowId(0),
                row.getLong(2),
                row.getLong(3),
                row.getLong(4),
                row.getLong(5),
                row.getDouble(6),
                row.getBoolean(7),
                row.getString(11),
                MessageBytes.read(row, 9));
        if (message.position() < from) {
          throw SqliteErrors.corruption(
              "the messages of " + queue.key().describe() + " are out of order");
        }
        from = message.position() + 1;
        State state = row.getBoolean(12) ? State.REPLACED : State.INTACT;
        if (!visitor.visit(
            message, message.checksum(salt) == row.getInt(8) ? state : State.DAMAGED)) {
          return false;
        }
      }
      return true;
    }
  }

  /** Deletes the positions from {@code from} up to {@code to}. */
  public void remove(QueueRow queue, long from, long to) throws SQLException {
    sql.update("DELETE FROM messages WHERE id >= ? AND id < ?", queue.rowId(from), queue.rowId(to));
  }

  public long oldestNs(QueueRow queue) throws SQLException {
    return sql.number(
        "SELECT stored_ns FROM messages WHERE id >= ? ORDER BY id LIMIT 1", queue.rowId(0));
  }
}
