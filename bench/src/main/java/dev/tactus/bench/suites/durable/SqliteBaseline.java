package dev.tactus.bench.suites.durable;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Random;

/** The baseline: SQLite commits one row of 1 KiB at a time, with the store's journal and sync. */
final class SqliteBaseline implements DurableSuite.Load {
  private final Connection connection;

  SqliteBaseline(Path folder) throws SQLException {
    connection = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("rows.db"));
    try (Statement statement = connection.createStatement()) {
      statement.executeUpdate("PRAGMA journal_mode = WAL");
      statement.executeUpdate("PRAGMA synchronous = FULL");
      statement.executeUpdate("PRAGMA fullfsync = ON");
      statement.executeUpdate("CREATE TABLE messages (id INTEGER PRIMARY KEY, payload BLOB)");
    }
  }

  @Override
  public double run(double seconds) throws SQLException {
    byte[] payload = new byte[DurableSuite.MESSAGE_BYTES];
    new Random(1).nextBytes(payload);
    long rows = 0;
    long startNs = System.nanoTime();
    try (PreparedStatement insert =
        connection.prepareStatement("INSERT INTO messages VALUES (NULL, ?)")) {
      for (; System.nanoTime() - startNs < (long) (seconds * 1e9); rows++) {
        insert.setBytes(1, payload);
        insert.executeUpdate();
      }
    }
    return rows * 1e9 / (System.nanoTime() - startNs);
  }

  @Override
  public void close() throws IOException {
    try {
      connection.close();
    } catch (SQLException e) {
      throw new IOException(e);
    }
  }
}
