package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tactus.Node;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What small messages that come one by one cost a flash disk. Each commit appends to the log, and
 * its sync writes every block of 4 KiB that it has touched.
 */
class WearTest extends StoreFixture {
  private static final int BLOCK = 4096;
  private static final int MESSAGES = 20;

  private long logBytes(String folder) {
    return temp.resolve(folder).resolve("messages.db-wal").toFile().length();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aHundredBytesCostAtMost24KilobytesAtEitherEnd(boolean olderFolder) throws Exception {
    Store out = store("a");
    if (olderFolder) {
      try (InputStream sample = WearTest.class.getResourceAsStream("/format-1.db")) {
        Files.copy(sample, Files.createDirectory(temp.resolve("a")).resolve("messages.db"));
      }
    }
    Store in = store("b");
    Node a = listen(a().store(out));
    listen(b().store(in));
    take(olderFolder ? 3 : 0);
    until(() -> backlog(out) + backlog(in) == 0);
    long[] before = {logBytes("a"), logBytes("b")};

    for (int i = 0; i < MESSAGES; i++) {
      get(a.send("b", "c", new byte[100], STORED));
      take(1);
      until(() -> backlog(out) + backlog(in) == 0);
    }

    // Each of a message's two commits also writes again the block in which the last one ended.
    assertThat((logBytes("a") - before[0]) / MESSAGES + 2 * BLOCK).isBetween(10_000L, 24_000L);
    assertThat((logBytes("b") - before[1]) / MESSAGES + 2 * BLOCK).isBetween(10_000L, 24_000L);
  }

  @Test
  void nothingIsWrittenWhileMessagesWaitForAFullInbox() throws IOException {
    Store out = store("a");
    Store in = Store.builder(temp.resolve("b")).maxBytes(1 << 18).build();
    start(b().maxMessageBytes(1 << 14).store(in));
    storeNumbers(start(a().store(out)), 0, 30, 10_000);
    until(() -> backlog(in) == 19 && backlog(out) == 11);
    Path witness = temp.resolve("b/witness");
    byte[] commits = Files.readAllBytes(witness);
    long before = logBytes("a") + logBytes("b");

    await().during(Duration.ofMillis(1300)).until(() -> logBytes("a") + logBytes("b") == before);

    assertThat(witness).hasBinaryContent(commits);
  }
}
