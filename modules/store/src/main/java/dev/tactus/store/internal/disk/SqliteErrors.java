package dev.tactus.store.internal.disk;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import org.sqlite.NativeLibraryNotFoundException;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** Classifies SQLite's errors, and describes them for an operator. */
public final class SqliteErrors {
  private static final long MEBIBYTE = 1 << 20;

  private SqliteErrors() {}

  /** Returns a failure that says that the stored bytes are wrong. */
  public static SQLException corruption(String what) {
    return new SQLiteException(what, SQLiteErrorCode.SQLITE_CORRUPT);
  }

  /** The store has declined to write, for want of room. Its message is complete. */
  static final class NoSpace extends SQLException {
    private static final long serialVersionUID = 1L;

    NoSpace(String detail) {
      super(detail);
    }
  }

  public static boolean isCorruption(Throwable failure) {
    return is(failure, SQLiteErrorCode.SQLITE_CORRUPT)
        || is(failure, SQLiteErrorCode.SQLITE_NOTADB);
  }

  /** Whether a transaction that failed so may yet be found on disk after a crash. */
  public static boolean mayHaveCommitted(Throwable failure) {
    return is(failure, SQLiteErrorCode.SQLITE_IOERR) && !isWriteError(failure);
  }

  public static String describe(Path folder, Throwable failure) {
    if (failure instanceof NoSpace) {
      return String.valueOf(failure.getMessage());
    }
    if (isCorruption(failure)) {
      return describeCorruption(folder, String.valueOf(failure.getMessage()));
    }
    if (failure.getCause() instanceof NativeLibraryNotFoundException) {
      String temporary =
          System.getProperty("org.sqlite.tmpdir", System.getProperty("java.io.tmpdir"));
      return "the store in %s cannot load SQLite, which unpacks itself into %s; name a writable folder that is not mounted noexec with -Dorg.sqlite.tmpdir=FOLDER"
          .formatted(folder, temporary);
    }
    if (is(failure, SQLiteErrorCode.SQLITE_FULL)) {
      return describeFull(folder) + ": " + failure.getMessage();
    }
    if (is(failure, SQLiteErrorCode.SQLITE_IOERR)) {
      String unknown =
          isWriteError(failure) ? "a bad block, or a file at its size limit" : "an I/O error";
      return "the disk of the store in %s fails (%s): %s"
          .formatted(folder, systemError(folder).orElse(unknown), failure.getMessage());
    }
    return "the store in " + folder + " failed: " + failure;
  }

  /** Where the log cannot even be read for want of room, its length bounds what it needs. */
  static String describeAtStart(StoreFolder folder, SQLException failure) {
    boolean ofDisk =
        is(failure, SQLiteErrorCode.SQLITE_FULL)
            || is(failure, SQLiteErrorCode.SQLITE_IOERR)
            || is(failure, SQLiteErrorCode.SQLITE_CANTOPEN);
    long missing = folder.logBytes() - folder.usableBytes();
    return ofDisk && missing > 0 && folder.usableBytes() < folder.logBytes() / 64 + MEBIBYTE
        ? describeShortfall(folder.path(), missing)
        : describe(folder.path(), failure);
  }

  static String describeFull(Path folder) {
    return "the disk of the store in " + folder + " is full";
  }

  static String describeShortfall(Path folder, long missingBytes) {
    // The extra mebibyte is for the log's index, and for the file system's own blocks.
    return "%s: it needs %d MiB more to move its log into the database; free that much, or move the whole folder to a larger disk, and do not delete the log"
        .formatted(describeFull(folder), mebibytes(missingBytes) + 1);
  }

  static long mebibytes(long bytes) {
    return (bytes + MEBIBYTE - 1) / MEBIBYTE;
  }

  static IOException damaged(Path folder, String what) {
    return new IOException(describeCorruption(folder, what));
  }

  private static String describeCorruption(Path folder, String what) {
    return "the store in %s is damaged: %s; restore the folder from a backup, or move it aside to start empty"
        .formatted(folder, what);
  }

  /**
   * SQLite reports a quota, a read-only mount and a dying disk alike, and its driver hides the
   * error number. A write of our own gets the system's words.
   */
  private static Optional<String> systemError(Path folder) {
    Path probe = folder.resolve("probe");
    try (FileChannel file = FileChannel.open(probe, CREATE, WRITE, DELETE_ON_CLOSE)) {
      file.write(ByteBuffer.allocate(1), 0);
      file.force(false);
      return Optional.empty();
    } catch (IOException e) {
      return Optional.ofNullable(e.getMessage());
    }
  }

  /** A frame of the log was not written, so the commit cannot be whole. */
  private static boolean isWriteError(Throwable failure) {
    return failure instanceof SQLiteException e
        && e.getResultCode() == SQLiteErrorCode.SQLITE_IOERR_WRITE;
  }

  private static boolean is(Throwable failure, SQLiteErrorCode primary) {
    return failure instanceof SQLException e && e.getErrorCode() == primary.code;
  }
}
