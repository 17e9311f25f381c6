package dev.tactus.store.internal.disk;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import org.sqlite.NativeLibraryNotFoundException;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** Puts SQLite's failures into an operator's words. */
public final class Mishaps {
  private Mishaps() {}

  /** Returns a failure that says that the stored bytes are wrong. */
  public static SQLException damage(String what) {
    return new SQLiteException(what, SQLiteErrorCode.SQLITE_CORRUPT);
  }

  public static boolean isDamage(Throwable failure) {
    return is(failure, SQLiteErrorCode.SQLITE_CORRUPT)
        || is(failure, SQLiteErrorCode.SQLITE_NOTADB);
  }

  /** Whether a transaction that failed so may yet be found on disk after a crash. */
  public static boolean mayHaveCommitted(Throwable failure) {
    return is(failure, SQLiteErrorCode.SQLITE_IOERR) && !isFull(failure);
  }

  public static String describe(Path folder, Throwable failure) {
    if (isDamage(failure)) {
      return damageInWords(folder, String.valueOf(failure.getMessage()));
    }
    if (failure.getCause() instanceof NativeLibraryNotFoundException) {
      String temporary =
          System.getProperty("org.sqlite.tmpdir", System.getProperty("java.io.tmpdir"));
      return "the store in "
          + folder
          + " cannot load SQLite, which unpacks itself into "
          + temporary
          + "; name a writable folder that is not mounted noexec with -Dorg.sqlite.tmpdir=FOLDER";
    }
    String cause =
        isFull(failure)
            ? "cannot write: the disk is full, or a file is at its size limit: "
            : "failed: ";
    return "the store in " + folder + " " + cause + failure.getMessage();
  }

  static IOException damaged(Path folder, String what) {
    return new IOException(damageInWords(folder, what));
  }

  private static String damageInWords(Path folder, String what) {
    return "the store in "
        + folder
        + " is damaged: "
        + what
        + "; restore the folder from a backup, or move it aside to start empty";
  }

  private static boolean isFull(Throwable failure) {
    return is(failure, SQLiteErrorCode.SQLITE_FULL)
        || (failure instanceof SQLiteException e
            && e.getResultCode() == SQLiteErrorCode.SQLITE_IOERR_WRITE);
  }

  private static boolean is(Throwable failure, SQLiteErrorCode primary) {
    return failure instanceof SQLException e && e.getErrorCode() == primary.code;
  }
}
