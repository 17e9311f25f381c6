package dev.tactus.store.internal.disk;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

class SqliteErrorsTest {
  @TempDir Path temp;

  @ParameterizedTest
  @EnumSource(names = {"SQLITE_IOERR_WRITE", "SQLITE_IOERR_FSYNC", "SQLITE_IOERR_READ"})
  void aFailingDiskIsNotCalledFull(SQLiteErrorCode code) {
    assertThat(SqliteErrors.describe(temp, new SQLiteException("no", code)))
        .contains("fails")
        .doesNotContain("full");
    assertThat(temp).isEmptyDirectory();
  }

  @Test
  void onlyAFailureAfterTheLogWasWrittenMayHaveCommitted() {
    assertThat(
            SqliteErrors.mayHaveCommitted(
                new SQLiteException("", SQLiteErrorCode.SQLITE_IOERR_FSYNC)))
        .isTrue();
    assertThat(
            SqliteErrors.mayHaveCommitted(
                new SQLiteException("", SQLiteErrorCode.SQLITE_IOERR_WRITE)))
        .isFalse();
  }
}
