package dev.tactus.store.internal.disk;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;

/** A connection to SQLite that keeps its prepared statements. For one thread at a time. */
public final class SqlConnection implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SqlConnection.class);

  private final Connection connection;
  private final Map<String, PreparedStatement> prepared = new HashMap<>();

  /** Work on the database. */
  @FunctionalInterface
  public interface Work {
    void run() throws SQLException;
  }

  @FunctionalInterface
  interface Reader<T> {
    T read(ResultSet row) throws SQLException;
  }

  /** Opens a file with the options of a SQLite URI, such as {@code mode=ro}. */
  SqlConnection(Path file, String options) throws SQLException {
    SQLiteConfig config = new SQLiteConfig();
    config.setGetGeneratedKeys(false);
    // The driver's own limit on a row is a billion bytes, which is less than the largest message.
    config.setPragma(SQLiteConfig.Pragma.LIMIT_LENGTH, String.valueOf(Integer.MAX_VALUE));
    config.setReadOnly(options.contains("mode=ro"));
    connection = config.createConnection("jdbc:sqlite:" + file.toUri() + "?" + options);
    SqliteLibrary.deleteUnpackedCopy();
  }

  PreparedStatement prepare(String text, @Nullable Object... arguments) throws SQLException {
    PreparedStatement statement = prepared.get(text);
    if (statement == null) {
      statement = connection.prepareStatement(text);
      prepared.put(text, statement);
    }
    for (int i = 0; i < arguments.length; i++) {
      statement.setObject(i + 1, arguments[i]);
    }
    return statement;
  }

  /** Returns how many rows it changed. */
  int update(String text, @Nullable Object... arguments) throws SQLException {
    return prepare(text, arguments).executeUpdate();
  }

  <T> List<T> list(Reader<T> reader, String text, Object... arguments) throws SQLException {
    List<T> all = new ArrayList<>();
    try (ResultSet rows = prepare(text, arguments).executeQuery()) {
      while (rows.next()) {
        all.add(reader.read(rows));
      }
    }
    return all;
  }

  /** Returns the first value of the answer, or 0 if there is none. */
  long number(String text, Object... arguments) throws SQLException {
    try (ResultSet rows = prepare(text, arguments).executeQuery()) {
      return rows.next() ? rows.getLong(1) : 0;
    }
  }

  /** As {@link #number}, but does not wait for the locks of other connections. */
  long numberWithoutWaiting(String text) throws SQLException {
    SQLiteConnection sqlite = connection.unwrap(SQLiteConnection.class);
    int timeoutMs = sqlite.getBusyTimeout();
    sqlite.setBusyTimeout(0);
    try {
      return number(text);
    } finally {
      sqlite.setBusyTimeout(timeoutMs);
    }
  }

  /** Runs a statement to its end, whatever rows it gives. */
  void run(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.executeUpdate(text);
    }
  }

  void transact(Work work) throws SQLException {
    try {
      run("BEGIN IMMEDIATE");
      work.run();
      run("COMMIT");
    } catch (SQLException | RuntimeException | Error e) {
      try {
        resetStatements();
        run("ROLLBACK");
      } catch (SQLException rolledBackAlready) {
        e.addSuppressed(rolledBackAlready);
      }
      throw e;
    }
  }

  /** Must follow each failure, since the driver finalizes a statement that fails. */
  void resetStatements() {
    for (PreparedStatement statement : prepared.values()) {
      try {
        statement.close();
      } catch (SQLException e) {
        LOG.trace("Closing a statement repeats its last failure", e);
      }
    }
    prepared.clear();
  }

  /** The driver gives null for an empty blob. */
  static byte[] blob(ResultSet row, int column) throws SQLException {
    byte[] bytes = row.getBytes(column);
    return bytes == null ? new byte[0] : bytes;
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
