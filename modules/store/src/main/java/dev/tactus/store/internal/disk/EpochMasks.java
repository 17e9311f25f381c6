package dev.tactus.store.internal.disk;

import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/**
 * The table {@code epoch_masks}: what the epochs toward a peer are XORed with, since the node was
 * restored from a snapshot. Few stores ever have it, and release 0.1.0 ignores it.
 */
public final class EpochMasks {
  private final Sql sql;

  EpochMasks(Sql sql) {
    this.sql = sql;
  }

  public Map<String, Long> read() throws SQLException {
    Map<String, Long> masks = new HashMap<>();
    if (sql.number("SELECT count(*) FROM sqlite_schema WHERE name = 'epoch_masks'") > 0) {
      sql.list(
              row -> Map.entry(row.getString(1), row.getLong(2)),
              "SELECT peer, mask FROM epoch_masks")
          .forEach(row -> masks.put(row.getKey(), row.getValue()));
    }
    return masks;
  }

  public void write(String peer, long mask) throws SQLException {
    sql.run(
        "CREATE TABLE IF NOT EXISTS epoch_masks (peer TEXT PRIMARY KEY, mask INTEGER NOT NULL)");
    sql.update("INSERT OR REPLACE INTO epoch_masks VALUES (?, ?)", peer, mask);
  }
}
