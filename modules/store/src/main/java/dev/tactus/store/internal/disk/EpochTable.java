package dev.tactus.store.internal.disk;

import java.security.SecureRandom;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/**
 * The epochs of outgoing messages. Each start draws a new one, so that no state of the folder can
 * make a new message look like an old one. A snapshot of a running machine brings an epoch back, so
 * it is also renewed at each sign of a restore.
 *
 * <p>The table {@code epoch_masks} holds what the epochs toward a peer are XORed with since such a
 * restore. Few stores ever have it, and release 0.1.0 ignores it.
 */
public final class EpochTable {
  private final SqlConnection sql;
  private final SecureRandom random = new SecureRandom();

  /** The masks of earlier processes. The endpoint adds those of this one itself. */
  private final Map<String, Long> inherited = new HashMap<>();

  private final Map<String, Long> masks;
  private long current = random.nextLong();

  /** Whether the masks have changed since the last commit. */
  boolean dirty;

  EpochTable(SqlConnection sql) throws SQLException {
    this.sql = sql;
    if (sql.number("SELECT count(*) FROM sqlite_schema WHERE name = 'epoch_masks'") > 0) {
      String select = "SELECT peer, mask FROM epoch_masks";
      sql.list(row -> Map.entry(row.getString(1), row.getLong(2)), select)
          .forEach(mask -> inherited.put(mask.getKey(), mask.getValue()));
    }
    masks = new HashMap<>(inherited);
  }

  public long current() {
    return current;
  }

  /** Returns the epoch under which the endpoint is to send a stored one. */
  public long toward(String peer, long stored) {
    return stored ^ inherited.getOrDefault(peer, 0L);
  }

  /** Takes a new epoch. The salt differs between restores, even if the random numbers repeat. */
  public void renew(long salt) {
    current = random.nextLong() ^ salt;
  }

  /** The messages that were stored since the restore need this mask in later processes too. */
  public void onRolledBack(String peer, long mask) {
    masks.merge(peer, mask, (earlier, added) -> earlier ^ added);
    dirty = true;
    renew(mask);
  }

  void flush() throws SQLException {
    sql.run(
        "CREATE TABLE IF NOT EXISTS epoch_masks (peer TEXT PRIMARY KEY, mask INTEGER NOT NULL)");
    for (var mask : masks.entrySet()) {
      sql.update(
          "INSERT OR REPLACE INTO epoch_masks VALUES (?, ?)", mask.getKey(), mask.getValue());
    }
  }
}
