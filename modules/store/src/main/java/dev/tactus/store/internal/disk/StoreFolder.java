package dev.tactus.store.internal.disk;

import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;

/** The files of a store: how they come to be, and whether they can be trusted. */
record StoreFolder(Path path) {
  private static final String DATABASE = "messages.db";

  Path database() {
    return path.resolve(DATABASE);
  }

  Path log() {
    return path.resolve(DATABASE + "-wal");
  }

  /** Where a database is built before it gets its name. */
  Path tempFile() {
    return path.resolve(DATABASE + ".new");
  }

  long logBytes() {
    return log().toFile().length();
  }

  long usableBytes() {
    return path.toFile().getUsableSpace();
  }

  /** Whether there is no trace of a store. */
  boolean isNew() {
    return !Files.exists(database())
        && !Files.exists(log())
        && !Files.exists(path.resolve(CommitCounter.FILE));
  }

  /** Makes the folder if it is missing, for its owner alone, since payloads are not encrypted. */
  void make() throws IOException {
    if (Files.isDirectory(path)) {
      return;
    }
    if (Files.exists(path)) {
      throw new IllegalArgumentException("a store needs a folder, and " + path + " is a file");
    }
    Files.createDirectories(path);
    if (isPosix()) {
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwx------"));
      sync(path.resolve(".."), StandardOpenOption.READ);
    }
  }

  /** Builds the database under another name, so that an empty or partial one always is damage. */
  void create(String node) throws IOException, SQLException {
    Path tempFile = tempFile();
    Files.deleteIfExists(tempFile);
    try (SqlConnection sql = new SqlConnection(tempFile, "mode=rwc")) {
      sql.run("PRAGMA page_size = " + PageSize.BYTES);
      sql.run("PRAGMA journal_mode = MEMORY");
      sql.run("PRAGMA auto_vacuum = INCREMENTAL");
      sql.run("PRAGMA application_id = " + Schema.APPLICATION_ID);
      Schema.migrate(sql, Schema.STEPS);
      sql.update("INSERT INTO node VALUES (?, 0, 0, 0, 0, 0, 0)", node);
      sql.run("PRAGMA journal_mode = WAL");
    }
    install(tempFile);
  }

  /** Makes a closed temporary file the database, wholly or not at all. */
  void install(Path tempFile) throws IOException {
    sync(tempFile, StandardOpenOption.WRITE);
    if (isPosix() && Files.exists(database())) {
      PosixFileAttributes old = Files.readAttributes(database(), PosixFileAttributes.class);
      PosixFileAttributeView view =
          Files.getFileAttributeView(tempFile, PosixFileAttributeView.class);
      view.setPermissions(old.permissions());
      view.setGroup(old.group());
      view.setOwner(old.owner());
    }
    Files.move(tempFile, database(), StandardCopyOption.ATOMIC_MOVE);
    if (isPosix()) {
      sync(path, StandardOpenOption.READ);
    }
  }

  /** Opens the database without changing it, once it is known to be whole, ours and not too new. */
  SqlConnection openToRead() throws IOException, SQLException {
    long counted = CommitCounter.read(path);
    if (!Files.isRegularFile(database())) {
      throw SqliteErrors.damaged(path, DATABASE + " is missing");
    }
    long size = Files.size(database());
    boolean hasLog = Files.exists(log());
    if (size == 0) {
      throw cutShort(size);
    }
    // Without a log, even a reader would make one, unless it is told that nothing changes.
    SqlConnection sql = new SqlConnection(database(), hasLog ? "mode=ro" : "mode=ro&immutable=1");
    try {
      checkFormat(sql);
      // A checkpoint that a full disk has cut short leaves part of a page, and the log mends that.
      if (!hasLog && size % sql.number("PRAGMA page_size") != 0) {
        throw cutShort(size);
      }
      long commits = HeaderRow.read(sql).commits();
      if (commits < counted) {
        throw new IOException(
            ("the store in %s has lost its last %d of %d commits: %s or its log was cut short,"
                    + " deleted or replaced by an older copy; to go on with what is left, delete the file '%s'")
                .formatted(path, counted - commits, counted, DATABASE, CommitCounter.FILE));
      }
      return sql;
    } catch (IOException | SQLException e) {
      sql.close();
      throw e;
    }
  }

  private IOException cutShort(long size) {
    return SqliteErrors.damaged(
        path, DATABASE + " has " + size + " bytes, so it was cut short or overwritten");
  }

  private void checkFormat(SqlConnection sql) throws IOException, SQLException {
    long format = sql.number("PRAGMA user_version");
    if (sql.number("PRAGMA application_id") != Schema.APPLICATION_ID || format < 1) {
      throw SqliteErrors.damaged(path, DATABASE + " is not a Tactus database");
    }
    if (format > Schema.STEPS.size()) {
      throw new IOException(
          "the store in %s has format %d, and this release reads up to format %d; use a newer release"
              .formatted(path, format, Schema.STEPS.size()));
    }
  }

  private boolean isPosix() {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  /** An interrupt would close a {@code FileChannel}, and leaves this kind alone. */
  private static void sync(Path file, StandardOpenOption mode) throws IOException {
    try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(file, mode)) {
      channel.force(true);
    }
  }
}
