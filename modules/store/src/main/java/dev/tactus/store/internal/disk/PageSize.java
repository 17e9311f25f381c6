package dev.tactus.store.internal.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The size of the database's pages. Storing and deleting one message writes up to six pages to the
 * log, so their size decides the wear on flash. A format allows any size.
 */
final class PageSize {
  static final int BYTES = 2048;

  private static final Logger LOG = LoggerFactory.getLogger(PageSize.class);

  /** Release 0.1.0 writes pages of this size, and takes any other length of file for damage. */
  private static final int FIRST_RELEASE_BYTES = 8192;

  /** A database that holds more is left as it is, so that no start is slow. */
  private static final long MAX_REWRITTEN_BYTES = 16 << 20;

  private PageSize() {}

  /**
   * Rewrites a database of larger pages that holds little and that nobody has open. The copy
   * replaces it in one rename. If anything fails, it stays as it was, and works as before.
   */
  static void reduce(StoreFolder folder) {
    Path tempFile = folder.tempFile();
    try {
      try {
        Files.deleteIfExists(tempFile);
        if (copy(folder, tempFile) && !Files.exists(folder.log())) {
          folder.install(tempFile);
        }
      } finally {
        Files.deleteIfExists(tempFile);
      }
    } catch (IOException | SQLException e) {
      LOG.debug("The store in {} keeps its larger pages", folder.path(), e);
    }
  }

  /**
   * Lengthens a closed database with zeros, which SQLite ignores, so that 0.1.0 names its format as
   * too new, and does not call it damaged.
   */
  static void pad(StoreFolder folder) throws IOException {
    long beyond = Files.size(folder.database()) % FIRST_RELEASE_BYTES;
    if (beyond != 0 && !Files.exists(folder.log())) {
      try (RandomAccessFile file = new RandomAccessFile(folder.database().toFile(), "rw")) {
        file.setLength(file.length() + FIRST_RELEASE_BYTES - beyond);
      }
    }
  }

  private static boolean copy(StoreFolder folder, Path tempFile) throws IOException, SQLException {
    if (Files.exists(folder.log()) || Files.isSymbolicLink(folder.database())) {
      return false;
    }
    try (SqlConnection sql = new SqlConnection(folder.database(), "mode=rw")) {
      long size = sql.number("PRAGMA page_size");
      long held = size * (sql.number("PRAGMA page_count") - sql.number("PRAGMA freelist_count"));
      if (size <= BYTES || held > Math.min(MAX_REWRITTEN_BYTES, folder.usableBytes() / 4)) {
        return false;
      }
      sql.run("PRAGMA cell_size_check = ON");
      sql.run("PRAGMA page_size = " + BYTES);
      sql.update("VACUUM INTO ?", tempFile.toString());
    }
    try (SqlConnection sql = new SqlConnection(tempFile, "mode=rw")) {
      sql.run("PRAGMA journal_mode = MEMORY");
      sql.run("PRAGMA journal_mode = WAL");
    }
    return true;
  }
}
