package dev.tactus.store.internal.disk;

import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The names of the peers that have called in without being listed. The table {@code unlisted_peers}
 * is made for the first of them, and release 0.1.0 ignores it.
 */
public final class UnlistedPeerTable {
  private final SqlConnection sql;

  /** Since the last commit: whether each name is to be kept. */
  final Map<String, Boolean> changes = new LinkedHashMap<>();

  UnlistedPeerTable(SqlConnection sql) {
    this.sql = sql;
  }

  /** Returns the names in the order in which they were last kept. */
  public List<String> read() throws SQLException {
    if (sql.number("SELECT count(*) FROM sqlite_schema WHERE name = 'unlisted_peers'") == 0) {
      return List.of();
    }
    return sql.list(row -> row.getString(1), "SELECT peer FROM unlisted_peers ORDER BY rowid");
  }

  public void set(String peer, boolean kept) {
    changes.put(peer, kept);
  }

  void flush() throws SQLException {
    sql.run("CREATE TABLE IF NOT EXISTS unlisted_peers (peer TEXT NOT NULL PRIMARY KEY)");
    for (var change : changes.entrySet()) {
      sql.update(
          change.getValue()
              ? "INSERT OR REPLACE INTO unlisted_peers VALUES (?)"
              : "DELETE FROM unlisted_peers WHERE peer = ?",
          change.getKey());
    }
  }
}
