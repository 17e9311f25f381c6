package dev.tactus.store.internal.disk;

import dev.tactus.SendException;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.Metadata;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.Direction;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The table {@code dead_letters}, and its sum. */
public final class DeadLetterTable {
  private static final String SUMMARY =
      "SELECT id, direction, peer, channel, length(payload), cause, reason, delivered, failed_ms, metadata";

  /** The size of a letter as it travels. */
  private static final String SIZE = "length(payload) + ifnull(length(metadata), 0)";

  private static final int SUMMED_AT_ONCE = 4096;

  /** Why a message failed. */
  public record Cause(DeadLetter.Reason reason, String detail, boolean mayHaveBeenDelivered) {
    public static Cause of(SendException failure) {
      DeadLetter.Reason reason = DeadLetter.Reason.valueOf(failure.reason().name());
      return new Cause(
          reason, String.valueOf(failure.getMessage()), failure.mayHaveBeenDelivered());
    }

    /** The failure of an open send whose message has expired or is damaged on disk. */
    public SendException toSendFailure() {
      boolean expired = reason == DeadLetter.Reason.EXPIRED;
      var kind = expired ? SendException.Reason.EXPIRED : SendException.Reason.NOT_STORED;
      return new SendException(kind, mayHaveBeenDelivered, detail);
    }
  }

  /** A dead letter with all that resending it takes. */
  public record Row(
      DeadLetter summary, long epoch, long sequence, boolean intact, MessageBytes bytes) {}

  /** The sum of one queue's letters. */
  public record Total(QueueKey key, long letters, long bytes) {}

  private record Summary(
      long id,
      Direction direction,
      String peer,
      String channel,
      int bytes,
      Map<String, String> headers,
      Reason reason,
      String detail,
      boolean mayHaveBeenDelivered,
      Instant failedAt)
      implements DeadLetter {}

  private final SqlConnection sql;
  private HeaderRow.Dead sum;

  DeadLetterTable(SqlConnection sql, HeaderRow.Dead sum) {
    this.sql = sql;
    this.sum = sum;
  }

  public void add(QueueKey key, MessageRow message, Cause cause, Instant now) throws SQLException {
    sql.update(
        "INSERT INTO dead_letters VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        key.directionCode(),
        key.peer(),
        key.channel(),
        cause.reason.name(),
        cause.detail,
        cause.mayHaveBeenDelivered,
        now.toEpochMilli(),
        message.epoch(),
        message.sequence(),
        message.bytes().checksum(),
        message.bytes().payload(),
        message.bytes().metadata());
    sum = new HeaderRow.Dead(sum.letters() + 1, sum.bytes() + message.cost(), sum.evicted());
  }

  /** Returns the id of the oldest letter after this one that has one of these causes, or 0. */
  public long firstOf(Set<DeadLetter.Reason> causes, long afterId) throws SQLException {
    return sql.number(
        "SELECT id FROM dead_letters WHERE id > ? AND " + isOf(causes) + " ORDER BY id LIMIT 1",
        afterId);
  }

  /** Sums up the letters that have none of these causes, a queue perhaps in several parts. */
  public void forEachTotalExcept(Set<DeadLetter.Reason> causes, Consumer<Total> action)
      throws SQLException {
    // GROUP BY sorts, which would need a temporary file if it saw all letters at once.
    for (long id = sql.number("SELECT min(id) FROM dead_letters"); id > 0; ) {
      String select =
          "SELECT direction, peer, channel, count(*), sum("
              + SIZE
              + ") FROM dead_letters"
              + " WHERE id >= ? AND id < ? AND NOT "
              + isOf(causes)
              + " GROUP BY 1, 2, 3";
      sql.list(DeadLetterTable::total, select, id, id + SUMMED_AT_ONCE).forEach(action);
      id = sql.number("SELECT min(id) FROM dead_letters WHERE id >= ?", id + SUMMED_AT_ONCE);
    }
  }

  /** Removes a letter and counts it as evicted, and says whether it was there. */
  public boolean evict(long id) throws SQLException {
    if (remove(id) == 0) {
      return false;
    }
    sum = new HeaderRow.Dead(sum.letters(), sum.bytes(), sum.evicted() + 1);
    return true;
  }

  /** Removes a letter, and returns what it counted for, or 0 if it was not there. */
  public long remove(long id) throws SQLException {
    long cost =
        MessageRow.cost((int) sql.number("SELECT " + SIZE + " FROM dead_letters WHERE id = ?", id));
    if (sql.update("DELETE FROM dead_letters WHERE id = ?", id) == 0) {
      return 0;
    }
    sum = new HeaderRow.Dead(sum.letters() - 1, sum.bytes() - cost, sum.evicted());
    return cost;
  }

  public List<DeadLetter> list(long afterId, int limit) throws SQLException {
    return sql.list(
        DeadLetterTable::summary,
        SUMMARY + " FROM dead_letters WHERE id > ? ORDER BY id LIMIT ?",
        afterId,
        limit);
  }

  public Optional<Row> find(long id) throws SQLException {
    String select =
        SUMMARY + ", epoch, sequence, checksum, payload, metadata FROM dead_letters WHERE id = ?";
    return sql.list(DeadLetterTable::fullRow, select, id).stream().findFirst();
  }

  public Optional<DeadLetter> findSummary(long id) throws SQLException {
    return sql
        .list(DeadLetterTable::summary, SUMMARY + " FROM dead_letters WHERE id = ?", id)
        .stream()
        .findFirst();
  }

  /** Returns the sum, with the changes of the open transaction. */
  public HeaderRow.Dead sum() {
    return sum;
  }

  void resetTo(HeaderRow.Dead committed) {
    sum = committed;
  }

  private static String isOf(Set<DeadLetter.Reason> causes) {
    return causes.size() == DeadLetter.Reason.values().length
        ? "TRUE"
        : causes.stream().map(Enum::name).collect(Collectors.joining("', '", "cause IN ('", "')"));
  }

  private static Total total(ResultSet row) throws SQLException {
    long letters = row.getLong(4);
    return new Total(QueueKey.read(row, 1), letters, row.getLong(5) + letters * MessageRow.cost(0));
  }

  private static Row fullRow(ResultSet row) throws SQLException {
    DeadLetter summary = summary(row);
    MessageBytes bytes = MessageBytes.read(row, 14);
    boolean intact =
        summary.reason() != DeadLetter.Reason.DAMAGED && bytes.checksum() == row.getInt(13);
    return new Row(summary, row.getLong(11), row.getLong(12), intact, bytes);
  }

  private static DeadLetter summary(ResultSet row) throws SQLException {
    QueueKey key = QueueKey.read(row, 2);
    return new Summary(
        row.getLong(1),
        key.direction(),
        key.peer(),
        key.channel(),
        row.getInt(5),
        headers(row.getBytes(10)),
        cause(row.getString(6)),
        row.getString(7),
        row.getBoolean(8),
        Instant.ofEpochMilli(row.getLong(9)));
  }

  private static Map<String, String> headers(byte @Nullable [] metadata) {
    try {
      return metadata == null ? Map.of() : Metadata.read(new WireReader(metadata)).headers();
    } catch (MalformedException damaged) {
      return Map.of();
    }
  }

  private static DeadLetter.Reason cause(String name) {
    for (DeadLetter.Reason cause : DeadLetter.Reason.values()) {
      if (cause.name().equals(name)) {
        return cause;
      }
    }
    return DeadLetter.Reason.DAMAGED;
  }
}
