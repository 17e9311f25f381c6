package dev.tactus.store.internal.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchemaTest {
  @TempDir Path temp;

  @Test
  void aMigrationRunsOnlyTheMissingStepsAndAllOrNone() throws Exception {
    Database.open(temp, "a").close();
    List<List<String>> steps = new ArrayList<>(Schema.STEPS);
    steps.add(List.of("ALTER TABLE node ADD COLUMN extra INTEGER DEFAULT 7"));
    try (SqlConnection sql = new SqlConnection(new StoreFolder(temp).database(), "mode=rw")) {
      steps.add(List.of("DROP TABLE missing"));
      assertThatThrownBy(() -> Schema.migrate(sql, steps)).hasMessageContaining("missing");
      assertThat(sql.number("PRAGMA user_version")).isEqualTo(Schema.STEPS.size());

      Schema.migrate(sql, steps.subList(0, steps.size() - 1));
      assertThat(sql.number("SELECT extra FROM node WHERE name = 'a'")).isEqualTo(7);
      assertThat(sql.number("PRAGMA user_version")).isEqualTo(Schema.STEPS.size() + 1);
    }
  }

  @Test
  void aRowHoldsTheLargestMessageThatANodeAllows() throws Exception {
    try (SqlConnection sql = new SqlConnection(temp.resolve("any.db"), "mode=rwc")) {
      assertThat(sql.number("SELECT length(zeroblob(?))", 1 << 30)).isEqualTo(1 << 30);
    }
  }
}
