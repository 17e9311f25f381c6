package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Budget;
import dev.tactus.Ledger;
import dev.tactus.Link;
import dev.tactus.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;

class StoredBudgetTest extends StoreFixture {
  private static final Budget BUDGET = Budget.parse("50MB/month");
  private static final int MESSAGE_BYTES = 300_000;

  @Test
  void aLaterProcessGoesOnFromWhatWasSpent() {
    Node first = spend();
    first.close();
    long spent = first.ledger().budgetSpentBytes().orElseThrow();

    Ledger later = restart("a", BUDGET);
    assertThat(later.budgetSpentBytes()).hasValue(spent);
    assertThat(later.budgetAheadBytes().orElseThrow()).isBetween(spent - 10_000, spent);
  }

  @Test
  void itIsOnDiskBeforeTheNodeCloses() throws IOException, SQLException {
    Node first = spend();
    get(first.send("b", "c", new byte[1], STORED));
    Path crashed = Files.createDirectory(temp.resolve("crashed"));
    sql("a", "VACUUM INTO '" + crashed.resolve("messages.db") + "'");

    assertThat(restart("crashed", BUDGET).budgetSpentBytes().orElseThrow())
        .isGreaterThan(MESSAGE_BYTES);
  }

  @Test
  void anotherBudgetKeepsTheLead() {
    spend().close();
    assertThat(restart("a", Budget.parse("10MB/day")).budgetAheadBytes().orElseThrow())
        .isGreaterThan(MESSAGE_BYTES / 2);
  }

  @Test
  void aDamagedRecordStartsAfresh() throws SQLException {
    spend().close();
    sql("a", "UPDATE budgets SET checksum = checksum + 1");
    assertThat(restart("a", BUDGET).budgetSpentBytes()).hasValue(0);
  }

  @Test
  void eachLinkGoesOnFromWhatItSpentWhateverItsNumber() {
    listen(b());
    Link used = Link.of("used", "127.0.0.2").withBudget(BUDGET);
    Node first = start(a().link(used).store(store("a")));
    get(first.send("b", "c", new byte[MESSAGE_BYTES]));
    first.close();

    Link spare = Link.of("spare", "127.0.0.3").withBudget(BUDGET);
    Node later = start(Node.builder("a").budget(BUDGET).link(spare).link(used).store(store("a")));
    assertThat(later.ledger().budgetSpentBytes()).hasValue(0);
    assertThat(later.ledger().links().get("spare").budgetSpentBytes()).hasValue(0);
    assertThat(later.ledger().links().get("used").budgetSpentBytes().orElseThrow())
        .isGreaterThan(MESSAGE_BYTES);
  }

  private Node spend() {
    listen(b());
    Node a = start(a().budget(BUDGET).store(store("a")));
    get(a.send("b", "c", new byte[MESSAGE_BYTES]));
    return a;
  }

  /** It lists no peer, and so spends nothing. */
  private Ledger restart(String folder, Budget budget) {
    return start(Node.builder("a").budget(budget).store(store(folder))).ledger();
  }
}
