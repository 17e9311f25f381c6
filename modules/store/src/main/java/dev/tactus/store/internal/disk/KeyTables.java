package dev.tactus.store.internal.disk;

import dev.tactus.SendException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The idempotency keys of sends. The table {@code open_keys} has those that wait for the peer, by
 * their message's row id. The table {@code ended_keys} has the latest of the others, with their
 * outcomes, in the order of their ending. A damaged row counts as none.
 */
public final class KeyTables {
  /** Beyond this, the keys that ended first are forgotten. */
  static final int MAX_ENDED = 40_000;

  private static final int MAX_DETAIL_CHARS = 300;

  private final SqlConnection sql;

  /** The key of a send whose message is still stored. */
  @SuppressWarnings("ArrayRecordComponent") // Rows are never compared.
  public record Open(long messageId, byte[] key) {}

  /** The key of a send that has failed, or else has succeeded. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Ended(byte[] key, @Nullable SendException failure) {}

  KeyTables(SqlConnection sql) {
    this.sql = sql;
  }

  public void add(Open open) throws SQLException {
    sql.update(
        "INSERT OR REPLACE INTO open_keys VALUES (?, ?, ?)",
        open.messageId,
        checksum(open),
        open.key);
  }

  public void remove(Open open) throws SQLException {
    sql.update("DELETE FROM open_keys WHERE message = ?", open.messageId);
  }

  public void add(Ended ended) throws SQLException {
    SendException failure = ended.failure;
    String reason = failure == null ? "" : failure.reason().name();
    boolean delivered = failure == null || failure.mayHaveBeenDelivered();
    String detail = failure == null ? "" : String.valueOf(failure.getMessage());
    sql.update(
        "INSERT INTO ended_keys VALUES (NULL, ?, ?, ?, ?, substr(?, 1, ?))",
        checksum(ended.key, reason, delivered),
        ended.key,
        reason,
        delivered,
        detail,
        MAX_DETAIL_CHARS);
    sql.update("DELETE FROM ended_keys WHERE id <= last_insert_rowid() - ?", MAX_ENDED);
  }

  public List<Open> open() throws SQLException {
    return intact(KeyTables::readOpen, "SELECT message, checksum, key FROM open_keys");
  }

  public List<Ended> ended() throws SQLException {
    return intact(
        KeyTables::readEnded,
        "SELECT checksum, key, reason, delivered, detail FROM ended_keys ORDER BY id");
  }

  private <T> List<T> intact(SqlConnection.Reader<Optional<T>> reader, String select)
      throws SQLException {
    return sql.list(reader, select).stream().flatMap(Optional::stream).toList();
  }

  private static Optional<Open> readOpen(ResultSet row) throws SQLException {
    Open open = new Open(row.getLong(1), SqlConnection.blob(row, 3));
    return row.getInt(2) == checksum(open) ? Optional.of(open) : Optional.empty();
  }

  private static Optional<Ended> readEnded(ResultSet row) throws SQLException {
    byte[] key = SqlConnection.blob(row, 2);
    String reason = String.valueOf(row.getString(3));
    boolean delivered = row.getBoolean(4);
    if (row.getInt(1) != checksum(key, reason, delivered)) {
      return Optional.empty();
    }
    SendException failure =
        reason.isEmpty()
            ? null
            : new SendException(SendException.Reason.valueOf(reason), delivered, row.getString(5));
    return Optional.of(new Ended(key, failure));
  }

  private static int checksum(Open open) {
    return RowChecksum.of(
        ByteBuffer.allocate(Long.BYTES).putLong(open.messageId).array(), open.key);
  }

  private static int checksum(byte[] key, String reason, boolean delivered) {
    return RowChecksum.of(
        key, reason.getBytes(StandardCharsets.UTF_8), new byte[] {(byte) (delivered ? 1 : 0)});
  }
}
