package dev.tactus.store.internal.disk;

import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The one row of the table {@code node}, which each commit rewrites unless it only deletes.
 *
 * @param clockNs the store's clock at the last commit
 * @param wallNs the wall clock at the same moment
 */
public record HeaderRow(String name, long commits, long clockNs, long wallNs, Dead dead) {
  /** A wall clock before this has never been set, as on a device without a battery. */
  private static final long EARLIEST_WALL_NS =
      TimeUnit.MILLISECONDS.toNanos(Instant.parse("2020-01-01T00:00:00Z").toEpochMilli());

  /** The sum of the dead letters. */
  public record Dead(long letters, long bytes, long evicted) {}

  /** Returns the store's clock at a later wall time. Downtime is never negative, or made up. */
  public long clockAt(long laterWallNs) {
    if (commits == 0) {
      return laterWallNs;
    }
    boolean setMeanwhile = wallNs < EARLIEST_WALL_NS && laterWallNs >= EARLIEST_WALL_NS;
    return clockNs + (setMeanwhile ? 0 : Math.max(0, laterWallNs - wallNs));
  }

  static HeaderRow read(SqlConnection sql) throws SQLException {
    List<HeaderRow> rows =
        sql.list(
            row ->
                new HeaderRow(
                    String.valueOf(row.getString(1)),
                    row.getLong(2),
                    row.getLong(3),
                    row.getLong(4),
                    new Dead(row.getLong(5), row.getLong(6), row.getLong(7))),
            "SELECT name, commits, clock_ns, wall_ns, dead_letters, dead_bytes, dead_evicted FROM node");
    if (rows.size() != 1) {
      throw SqliteErrors.corruption("it does not say which node it belongs to");
    }
    return rows.get(0);
  }

  void write(SqlConnection sql) throws SQLException {
    sql.update(
        "UPDATE node SET commits = ?, clock_ns = ?, wall_ns = ?, dead_letters = ?, dead_bytes = ?,"
            + " dead_evicted = ?",
        commits,
        clockNs,
        wallNs,
        dead.letters,
        dead.bytes,
        dead.evicted);
  }
}
