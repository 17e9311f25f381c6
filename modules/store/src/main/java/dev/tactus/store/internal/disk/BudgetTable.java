package dev.tactus.store.internal.disk;

import dev.tactus.protocol.api.SavedBudget;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The table {@code budgets}: what a node has spent of its budget, in the row whose link is empty.
 * Only a store whose node has had a budget has it, and release 0.1.0 ignores it.
 *
 * <p>The state is numbers of eight bytes: the store's time, and then the fields of a {@link
 * SavedBudget} up to its slots.
 */
public final class BudgetTable {
  private static final Logger LOG = LoggerFactory.getLogger(BudgetTable.class);
  private static final int FIXED_NUMBERS = 4;

  private final SqlConnection sql;
  private final byte[] inherited;
  private byte[] state = new byte[0];

  /** Whether the state has changed since the last commit. */
  boolean dirty;

  BudgetTable(SqlConnection sql) throws SQLException {
    this.sql = sql;
    List<byte[]> rows = List.of();
    if (sql.number("SELECT count(*) FROM sqlite_schema WHERE name = 'budgets'") > 0) {
      String select = "SELECT checksum, state FROM budgets WHERE link = ''";
      rows = sql.list(row -> checked(row.getInt(1), SqlConnection.blob(row, 2)), select);
    }
    inherited = rows.isEmpty() ? new byte[0] : rows.get(0);
  }

  /** Returns what the last process saved, with its age at this time of the store's. Any thread. */
  public @Nullable SavedBudget inherited(long nowNs) {
    LongBuffer numbers = ByteBuffer.wrap(inherited).asLongBuffer();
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

  public void set(long savedNs, SavedBudget spent) {
    ByteBuffer out = ByteBuffer.allocate(Long.BYTES * (FIXED_NUMBERS + spent.slots().size()));
    out.putLong(savedNs)
        .putLong(spent.aheadBytes())
        .putLong(spent.slotNs())
        .putLong(spent.watchedNs());
    spent.slots().forEach(out::putLong);
    state = out.array();
    dirty = true;
  }

  void flush() throws SQLException {
    sql.run(
        "CREATE TABLE IF NOT EXISTS budgets"
            + " (link TEXT PRIMARY KEY, checksum INTEGER NOT NULL, state BLOB NOT NULL)");
    sql.update("INSERT OR REPLACE INTO budgets VALUES ('', ?, ?)", RowChecksum.of(state), state);
  }

  private static byte[] checked(int checksum, byte[] state) {
    if (checksum != RowChecksum.of(state)) {
      LOG.warn("The store's record of the budget is damaged, so the budget starts afresh");
      return new byte[0];
    }
    return state;
  }
}
