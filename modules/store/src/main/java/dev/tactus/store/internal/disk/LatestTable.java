package dev.tactus.store.internal.disk;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * The table {@code latest}: for each queue and key for replacing, the newest message that has it. A
 * message is replaced if a later one is listed here, so a crash before its deletion does no harm.
 */
public final class LatestTable {
  /** Whether the row of {@code messages} is replaced. Its parameter is the queue's id. */
  static final String IS_REPLACED =
      "replacement_key IS NOT NULL AND EXISTS (SELECT 1 FROM latest WHERE latest.queue = ?"
          + " AND latest.replacement_key = messages.replacement_key AND latest.id > messages.id)";

  private final SqlConnection sql;

  /** A message that a newer one has just replaced. */
  public record Replaced(long position, long cost, String key) {}

  LatestTable(SqlConnection sql) {
    this.sql = sql;
  }

  /** Lists those of these new messages that have a key, and returns the ones that they replace. */
  public List<Replaced> add(QueueRow queue, List<MessageRow> messages) throws SQLException {
    List<Replaced> replaced = new ArrayList<>();
    for (MessageRow message : messages) {
      String key = message.replacementKey();
      if (key != null) {
        replaced.addAll(
            sql.list(
                row -> new Replaced(row.getLong(1) - queue.rowId(0), row.getLong(2), key),
                "SELECT id, cost FROM latest WHERE queue = ? AND replacement_key = ?",
                queue.id(),
                key));
        sql.update(
            "INSERT OR REPLACE INTO latest VALUES (?, ?, ?, ?)",
            queue.rowId(message.position()),
            queue.id(),
            key,
            message.cost());
      }
    }
    return replaced;
  }

  /** Forgets the positions from {@code from} up to {@code to}. */
  public void remove(QueueRow queue, long from, long to) throws SQLException {
    sql.update("DELETE FROM latest WHERE id >= ? AND id < ?", queue.rowId(from), queue.rowId(to));
  }
}
