package dev.tactus.store.internal.disk;

import dev.tactus.store.DeadLetter;
import dev.tactus.store.Direction;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The table {@code dead_letters}, and its sum. */
public final class DeadLetters {
  private static final String HEAD =
      "SELECT id, direction, peer, channel, length(payload), cause, reason, delivered, failed_ms";

  private static final int SUMMED_AT_ONCE = 4096;

  /** Why a message died. */
  public record Death(DeadLetter.Reason cause, String reason, boolean mayHaveBeenDelivered) {}

  /** A dead letter with all that resending it takes. */
  public record Whole(DeadLetter head, long epoch, long sequence, boolean intact, byte[] payload) {}

  /** The sum of one queue's letters. */
  public record Total(Address address, long letters, long bytes) {}

  private record Head(
      long id,
      Direction direction,
      String peer,
      String channel,
      int bytes,
      Reason reason,
      String detail,
      boolean mayHaveBeenDelivered,
      Instant failedAt)
      implements DeadLetter {}

  private final Sql sql;
  private Header.Dead sum;

  DeadLetters(Sql sql, Header.Dead sum) {
    this.sql = sql;
    this.sum = sum;
  }

  public void add(Address address, Entry entry, Death death, Instant now) throws SQLException {
    sql.update(
        "INSERT INTO dead_letters VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        address.directionCode(),
        address.peer(),
        address.channel(),
        death.cause.name(),
        death.reason,
        death.mayHaveBeenDelivered,
        now.toEpochMilli(),
        entry.epoch(),
        entry.sequence(),
        Checksum.of(entry.payload()),
        entry.payload());
    sum = new Header.Dead(sum.letters() + 1, sum.bytes() + entry.cost(), sum.evicted());
  }

  /** Returns the id of the oldest letter after this one that has one of these causes, or 0. */
  public long firstOf(Set<DeadLetter.Reason> causes, long afterId) throws SQLException {
    return sql.number(
        "SELECT id FROM dead_letters WHERE id > ? AND " + isOf(causes) + " ORDER BY id LIMIT 1",
        afterId);
  }

  /** Sums up the letters that have none of these causes. It reads no payload. */
  public List<Total> totalsExcept(Set<DeadLetter.Reason> causes) throws SQLException {
    Map<Address, Total> totals = new HashMap<>();
    // GROUP BY sorts, which would need a temporary file if it saw all letters at once.
    for (long id = sql.number("SELECT min(id) FROM dead_letters"); id > 0; ) {
      String select =
          "SELECT direction, peer, channel, count(*), sum(length(payload)) FROM dead_letters"
              + " WHERE id >= ? AND id < ? AND NOT "
              + isOf(causes)
              + " GROUP BY 1, 2, 3";
      for (Total part : sql.list(DeadLetters::total, select, id, id + SUMMED_AT_ONCE)) {
        totals.merge(
            part.address,
            part,
            (a, b) -> new Total(a.address, a.letters + b.letters, a.bytes + b.bytes));
      }
      id = sql.number("SELECT min(id) FROM dead_letters WHERE id >= ?", id + SUMMED_AT_ONCE);
    }
    return List.copyOf(totals.values());
  }

  /** Removes a letter to make way for newer ones, and says whether it was there. */
  public boolean evict(long id) throws SQLException {
    if (!remove(id)) {
      return false;
    }
    sum = new Header.Dead(sum.letters(), sum.bytes(), sum.evicted() + 1);
    return true;
  }

  public boolean remove(long id) throws SQLException {
    int bytes = (int) sql.number("SELECT length(payload) FROM dead_letters WHERE id = ?", id);
    if (sql.update("DELETE FROM dead_letters WHERE id = ?", id) == 0) {
      return false;
    }
    sum = new Header.Dead(sum.letters() - 1, sum.bytes() - Entry.cost(bytes), sum.evicted());
    return true;
  }

  public List<DeadLetter> list(long afterId, int limit) throws SQLException {
    return sql.list(
        DeadLetters::head,
        HEAD + " FROM dead_letters WHERE id > ? ORDER BY id LIMIT ?",
        afterId,
        limit);
  }

  public Optional<Whole> find(long id) throws SQLException {
    String select = HEAD + ", epoch, sequence, checksum, payload FROM dead_letters WHERE id = ?";
    return sql.list(DeadLetters::whole, select, id).stream().findFirst();
  }

  public Optional<DeadLetter> findHead(long id) throws SQLException {
    return sql.list(DeadLetters::head, HEAD + " FROM dead_letters WHERE id = ?", id).stream()
        .findFirst();
  }

  /** Returns the sum, with the changes of the open transaction. */
  public Header.Dead sum() {
    return sum;
  }

  void resetTo(Header.Dead committed) {
    sum = committed;
  }

  private static String isOf(Set<DeadLetter.Reason> causes) {
    return causes.size() == DeadLetter.Reason.values().length
        ? "TRUE"
        : causes.stream().map(Enum::name).collect(Collectors.joining("', '", "cause IN ('", "')"));
  }

  private static Total total(ResultSet row) throws SQLException {
    long letters = row.getLong(4);
    return new Total(
        Address.of(row.getInt(1), row.getString(2), row.getString(3)),
        letters,
        row.getLong(5) + letters * Entry.cost(0));
  }

  private static Whole whole(ResultSet row) throws SQLException {
    DeadLetter head = head(row);
    byte[] payload = Sql.blob(row, 13);
    boolean intact =
        head.reason() != DeadLetter.Reason.DAMAGED && Checksum.of(payload) == row.getInt(12);
    return new Whole(head, row.getLong(10), row.getLong(11), intact, payload);
  }

  private static DeadLetter head(ResultSet row) throws SQLException {
    Address address = Address.of(row.getInt(2), row.getString(3), row.getString(4));
    return new Head(
        row.getLong(1),
        address.direction(),
        address.peer(),
        address.channel(),
        row.getInt(5),
        cause(row.getString(6)),
        row.getString(7),
        row.getBoolean(8),
        Instant.ofEpochMilli(row.getLong(9)));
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
