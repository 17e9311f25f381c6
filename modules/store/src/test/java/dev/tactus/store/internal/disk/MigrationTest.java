package dev.tactus.store.internal.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A crash at any moment of the migration from format 1 leaves a folder that opens whole. */
@Timeout(120)
class MigrationTest {
  private static final String NUMBERS =
      "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT %d)";

  /** Writes more than SQLite's cache holds, and then counts for many minutes. */
  private static final List<String> ENDLESS =
      List.of(
          "CREATE TABLE filler AS " + NUMBERS.formatted(10_000) + " SELECT zeroblob(1000) FROM n",
          "CREATE TABLE slow AS " + NUMBERS.formatted(5_000_000_000L) + " SELECT count(*) FROM n");

  @TempDir Path temp;

  /** Migrates a folder in a transaction that writes to the log, and then stalls. */
  public static void main(String[] args) throws SQLException {
    List<List<String>> steps = new ArrayList<>(Schema.STEPS);
    steps.add(ENDLESS);
    try (SqlConnection sql = new SqlConnection(Path.of(args[0]), "mode=rw")) {
      Schema.migrate(sql, steps);
    }
  }

  @Test
  void aProcessThatIsKilledAmidItLeavesTheOlderFormat() throws Exception {
    StoreFolder folder = sample("killed");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Dorg.sqlite.tmpdir=" + temp,
                "-cp",
                System.getProperty("java.class.path"),
                MigrationTest.class.getName(),
                folder.database().toString())
            .start();
    try {
      await().atMost(Duration.ofSeconds(60)).until(() -> folder.logBytes() > 1 << 20);
    } finally {
      process.destroyForcibly().waitFor();
    }
    assertOpensWhole(folder, 1);
  }

  @Test
  void eachPartOfItsLogThatMayHaveReachedTheDiskOpens() throws Exception {
    StoreFolder source = sample("source");
    byte[] log;
    try (SqlConnection sql = new SqlConnection(source.database(), "mode=rw")) {
      Schema.migrate(sql, Schema.STEPS);
      log = Files.readAllBytes(source.log());
    }
    assertThat(log).hasSizeGreaterThan(16_384);
    for (int length = log.length; length >= 0; length -= 4108) {
      StoreFolder crashed = sample("cut-" + length);
      Files.write(crashed.log(), Arrays.copyOf(log, length));
      assertOpensWhole(crashed, length == log.length ? 3 : 1);
    }
  }

  private void assertOpensWhole(StoreFolder folder, int formatBefore) throws IOException {
    StoreInspection untouched = StoreInspection.of(sample("untouched").path(), 9, true);
    assertThat(StoreInspection.of(folder.path(), 9, true).format()).isEqualTo(formatBefore);
    assertThatCode(() -> Database.open(folder.path(), "a").close()).doesNotThrowAnyException();
    StoreInspection after = StoreInspection.of(folder.path(), 9, true);
    assertThat(after.format()).isEqualTo(3);
    assertThat(after.damage()).isEmpty();
    assertThat(after.queues()).hasSize(2).isEqualTo(untouched.queues());
    assertThat(after.deadLetters()).hasSize(1).isEqualTo(untouched.deadLetters());
  }

  private StoreFolder sample(String name) throws IOException {
    StoreFolder folder = new StoreFolder(Files.createTempDirectory(temp, name));
    try (InputStream sample = MigrationTest.class.getResourceAsStream("/format-1.db")) {
      Files.copy(sample, folder.database());
    }
    return folder;
  }
}
