package dev.tactus.store.internal.disk;

import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;

/**
 * Keeps a reserve on the disk, and gives space back. Deleting a message takes room in the log, so a
 * store that filled its disk to the last byte could never drain.
 */
public final class DiskRoom {
  private static final long MOST_RESERVE_BYTES = 32 << 20;

  /** The log holds a message once, and the database once more, on pages that may be half empty. */
  private static final int BYTES_PER_BYTE = 3;

  private final Sql sql;
  private final FileStore disk;
  private final long reserveBytes;

  DiskRoom(Sql sql, Path folder) throws IOException, SQLException {
    this.sql = sql;
    disk = Files.getFileStore(folder);
    long total = disk.getTotalSpace();
    reserveBytes = total > 0 ? Math.min(MOST_RESERVE_BYTES, total / 4) : MOST_RESERVE_BYTES;
    sql.run("PRAGMA wal_autocheckpoint = " + stepPages());
    sql.run("PRAGMA journal_size_limit = " + reserveBytes / 2);
  }

  /** Returns how many bytes of new messages the disk has room for. */
  public long forMessages() {
    try {
      return Math.max(0, disk.getUsableSpace() - reserveBytes) / BYTES_PER_BYTE;
    } catch (IOException unknown) {
      return Long.MAX_VALUE;
    }
  }

  /** Whether most of the file is free pages, and they are worth giving back. */
  public boolean isWasteful() throws SQLException {
    long free = sql.number("PRAGMA freelist_count");
    return free * Schema.PAGE_BYTES > reserveBytes && free > sql.number("PRAGMA page_count") / 2;
  }

  /** Gives one step of free pages back to the file system, and says whether there were any. */
  public boolean shrink() throws SQLException {
    if (sql.number("PRAGMA freelist_count") == 0) {
      return false;
    }
    sql.run("PRAGMA incremental_vacuum(" + stepPages() + ")");
    sql.run("PRAGMA wal_checkpoint(PASSIVE)");
    return true;
  }

  private long stepPages() {
    return Math.max(1, reserveBytes / 8 / Schema.PAGE_BYTES);
  }
}
