package dev.tactus.store.internal.disk;

import dev.tactus.store.DeadLetter;
import dev.tactus.store.Direction;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The table {@code dead_letters}, and its sum. */
public final class DeadLetters {
  private static final String HEAD =
      "SELECT id, direction, peer, channel, length(payload), cause, reason, delivered, failed_ms";

  /** Why a message died. */
  public record Death(DeadLetter.Reason cause, String reason, boolean mayHaveBeenDelivered) {}

  /** A dead letter with all that resending it takes. */
  public record Whole(DeadLetter head, long epoch, long sequence, boolean intact, byte[] payload) {}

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

  /** Evicts the oldest until the rest are within these bounds. The newest always stays. */
  public void trim(long mostLetters, long mostBytes) throws SQLException {
    while (sum.letters() > mostLetters || (sum.bytes() > mostBytes && sum.letters() > 1)) {
      if (!remove(sql.number("SELECT min(id) FROM dead_letters"))) {
        throw Mishaps.damage("dead letters are missing");
      }
      sum = new Header.Dead(sum.letters(), sum.bytes(), sum.evicted() + 1);
    }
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

  Header.Dead sum() {
    return sum;
  }

  void resetTo(Header.Dead committed) {
    sum = committed;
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
