package dev.tactus.store.internal.disk;

import dev.tactus.protocol.api.SavedBudget;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The table {@code budgets}: what a node has spent of each link's budget, and of its own in the row
 * whose link is empty. Only a store whose node has had a budget has it, and release 0.1.0 ignores
 * it.
 *
 * <p>The state is numbers of eight bytes: the store's time, and then the fields of a {@link
 * SavedBudget} up to its slots.
 */
public final class BudgetTable {
  private static final Logger LOG = LoggerFactory.getLogger(BudgetTable.class);
  private static final int FIXED_NUMBERS = 4;

  private final SqlConnection sql;
  private final Map<String, byte[]> inherited = new HashMap<>();

  /** The states that have changed since the last commit. */
  private final Map<String, byte[]> changes = new HashMap<>();

  BudgetTable(SqlConnection sql) throws SQLException {
    this.sql = sql;
    if (sql.number("SELECT count(*) FROM sqlite_schema WHERE name = 'budgets'") > 0) {
      sql.list(
              row ->
                  Map.entry(
                      String.valueOf(row.getString(1)),
                      checked(row.getInt(2), SqlConnection.blob(row, 3))),
              "SELECT link, checksum, state FROM budgets")
          .forEach(row -> inherited.put(row.getKey(), row.getValue()));
    }
  }

  /** Returns what the last process saved, with its age at this time of the store's. Any thread. */
  public @Nullable SavedBudget inherited(String link, long nowNs) {
    LongBuffer numbers = ByteBuffer.wrap(inherited.getOrDefault(link, new byte[0])).asLongBuffer();
    if (numbers.remaining() < FIXED_NUMBERS) {
      return null;
    }
    List<Long> slots = new ArrayList<>();
    for (int i = FIXED_NUMBERS; i < numbers.limit(); i++) {
      slots.add(numbers.get(i));
    }
    return new SavedBudget(
        numbers.get(1), numbers.get(2), numbers.get(3), slots, nowNs - numbers.get(0));
  }

  public void set(String link, long savedNs, SavedBudget spent) {
    ByteBuffer out = ByteBuffer.allocate(Long.BYTES * (FIXED_NUMBERS + spent.slots().size()));
    out.putLong(savedNs)
        .putLong(spent.aheadBytes())
        .putLong(spent.slotNs())
        .putLong(spent.watchedNs());
    spent.slots().forEach(out::putLong);
    changes.put(link, out.array());
  }

  boolean isDirty() {
    return !changes.isEmpty();
  }

  void onCommitted() {
    changes.clear();
  }

  void flush() throws SQLException {
    sql.run(
        "CREATE TABLE IF NOT EXISTS budgets"
            + " (link TEXT PRIMARY KEY, checksum INTEGER NOT NULL, state BLOB NOT NULL)");
    for (Map.Entry<String, byte[]> change : changes.entrySet()) {
      byte[] state = change.getValue();
      sql.update(
          "INSERT OR REPLACE INTO budgets VALUES (?, ?, ?)",
          change.getKey(),
          RowChecksum.of(state),
          state);
    }
  }

  private static byte[] checked(int checksum, byte[] state) {
    if (checksum != RowChecksum.of(state)) {
      LOG.warn("The store's record of a budget is damaged, so that budget starts afresh");
      return new byte[0];
    }
    return state;
  }
}
