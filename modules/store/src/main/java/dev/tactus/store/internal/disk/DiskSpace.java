package dev.tactus.store.internal.disk;

import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.sql.SQLException;

/**
 * Keeps a reserve on the disk, and gives space back. Deleting a message takes room in the log, so a
 * store that filled its disk to the last byte could never drain.
 *
 * <p>While another connection reads, SQLite cannot checkpoint or reuse the log, and each commit
 * makes it longer. What the database must grow by at the next checkpoint therefore counts as used.
 */
public final class DiskSpace {
  private static final long MAX_RESERVE_BYTES = 32 << 20;

  /** The log holds a message once, and the database once more, on pages that may be half empty. */
  private static final int BYTES_PER_BYTE = 4;

  /** Deleting writes each page that it empties to the log. One commit may use a quarter of all. */
  private static final int BYTES_PER_DELETED_BYTE = 8;

  /**
   * How many bytes of messages one commit may add, and delete.
   *
   * @param logHeld whether a reader is known to keep the log from being reused
   */
  public record Allowance(long additions, long deletions, boolean logHeld) {}

  private final SqlConnection sql;
  private final StoreFolder folder;
  private final FileStore disk;
  private final long reserveBytes;
  private final long pageBytes;
  private boolean logHeld;

  DiskSpace(SqlConnection sql, StoreFolder folder) throws IOException, SQLException {
    this.sql = sql;
    this.folder = folder;
    disk = Files.getFileStore(folder.path());
    long total = disk.getTotalSpace();
    reserveBytes = total > 0 ? Math.min(MAX_RESERVE_BYTES, total / 4) : MAX_RESERVE_BYTES;
    pageBytes = sql.number("PRAGMA page_size");
    sql.run("PRAGMA wal_autocheckpoint = " + stepPages());
    sql.run("PRAGMA journal_size_limit = " + logLimitBytes());
  }

  /**
   * Measures the room for a commit, after a checkpoint if that may make more.
   *
   * @throws SQLException if any write now would leave too little for the checkpoint
   */
  public Allowance allowance() throws SQLException {
    long spare = spareBytes();
    logHeld = false;
    if (spare < reserveBytes || isLogLong()) {
      checkpoint();
      spare = spareBytes();
    }
    if (logHeld && spare < reserveBytes / 2) {
      throw new SqliteErrors.NoSpace(describeFull());
    }
    return new Allowance(
        Math.max(0, spare - reserveBytes) / BYTES_PER_BYTE,
        spare / BYTES_PER_DELETED_BYTE,
        logHeld);
  }

  /** Says that the disk is full, and why if the log is the cause. */
  public String describeFull() {
    String full = SqliteErrors.describeFull(folder.path());
    return logHeld
        ? "%s: a reader of the database, such as a backup, holds its log, which has grown to %d MiB"
            .formatted(full, SqliteErrors.mebibytes(folder.logBytes()))
        : full;
  }

  /** Whether the log is longer than it gets without a reader. */
  public boolean isLogLong() {
    return folder.logBytes() > logLimitBytes();
  }

  /** Whether most of the file is free pages, and they are worth giving back. */
  public boolean isMostlyFree() throws SQLException {
    long free = sql.number("PRAGMA freelist_count");
    return free * pageBytes > reserveBytes && free > sql.number("PRAGMA page_count") / 2;
  }

  /** Gives one step of free pages back to the file system, and says whether it could. */
  public boolean shrink() throws SQLException {
    // Under a reader, moving pages would only add them to the log.
    if (sql.number("PRAGMA freelist_count") == 0 || !checkpoint()) {
      return false;
    }
    sql.run("PRAGMA incremental_vacuum(" + stepPages() + ")");
    checkpoint();
    return true;
  }

  /** Moves the log into the database, and returns false if a reader is in the way. */
  public boolean checkpoint() throws SQLException {
    long spare = spareBytes();
    if (spare < 0) {
      throw new SqliteErrors.NoSpace(SqliteErrors.describeShortfall(folder.path(), -spare));
    }
    // A short log keeps its blocks, for deletions on a disk that others have filled.
    String mode = isLogLong() ? "TRUNCATE" : "RESTART";
    logHeld = sql.numberWithoutWaiting("PRAGMA wal_checkpoint(" + mode + ")") != 0;
    return !logHeld;
  }

  /** Returns what the next checkpoint adds to the database's file. */
  static long checkpointGrowth(SqlConnection sql, StoreFolder folder) throws SQLException {
    long bytes = sql.number("PRAGMA page_count") * sql.number("PRAGMA page_size");
    return Math.max(0, bytes - folder.database().toFile().length());
  }

  /** Returns what would be free after a checkpoint that left the log as long as it is. */
  private long spareBytes() throws SQLException {
    try {
      return disk.getUsableSpace() - checkpointGrowth(sql, folder);
    } catch (IOException unknown) {
      return Long.MAX_VALUE;
    }
  }

  private long logLimitBytes() {
    return reserveBytes / 2;
  }

  private long stepPages() {
    return Math.max(1, reserveBytes / 8 / pageBytes);
  }
}
