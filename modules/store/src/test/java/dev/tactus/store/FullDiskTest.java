package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.tactus.BulkSender;
import dev.tactus.Node;
import dev.tactus.SendException;
import dev.tactus.SendException.Reason;
import dev.tactus.store.internal.disk.StoreInspection;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs on a tmpfs of 8 MiB, which needs root. */
class FullDiskTest extends StoreFixture {
  private Path disk;
  private boolean mounted;

  @BeforeEach
  void mount() throws Exception {
    disk = Files.createDirectory(temp.resolve("disk"));
    mounted = run("mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", disk.toString());
    if ("true".equals(System.getenv("CI"))) {
      assertThat(mounted).as("mounted a tmpfs").isTrue();
    }
    Assumptions.assumeTrue(mounted, "mounting a tmpfs needs root on Linux");
  }

  @AfterEach
  void unmount() throws Exception {
    assertThat(!mounted || run("umount", "-l", disk.toString())).isTrue();
  }

  private static boolean run(String... command) throws InterruptedException {
    try {
      return new ProcessBuilder(command).start().waitFor() == 0;
    } catch (IOException missing) {
      return false;
    }
  }

  private void fillDisk() {
    assertThatThrownBy(
            () -> {
              try (OutputStream out = Files.newOutputStream(disk.resolve("filler"))) {
                for (int i = 0; i < 4096; i++) {
                  out.write(new byte[4096]);
                }
              }
            })
        .isInstanceOf(IOException.class);
  }

  private static CompletableFuture<Void> store(Node a, int number) {
    return a.send("b", "c", bytes(String.format("%-50000d", number)), STORED);
  }

  private static boolean succeeds(CompletableFuture<Void> send) {
    return get(send.handle((done, failure) -> failure == null));
  }

  @Test
  void aStoreThatFillsItsOwnDiskRefusesSendsDrainsAndTakesAgain() {
    Store store = Store.at(disk);
    Node a = start(a().store(store));
    int stored = 0;
    while (stored < 1000 && succeeds(store(a, stored))) {
      stored++;
    }
    assertThat(stored).isBetween(50, 167);
    SendException refusal = failure(store(a, -1));
    assertThat(refusal).hasMessageContaining("is full");
    assertThat(List.of(refusal.reason(), refusal.mayHaveBeenDelivered()))
        .containsExactly(Reason.NOT_STORED, false);

    listen(b());
    assertThat(takeTexts(stored)).isEqualTo(numbers(0, stored));
    until(() -> succeeds(store(a, 1000)));
    assertThat(takeTexts(1)).containsExactly("1000");
  }

  @Test
  void aSenderWhoseDiskOthersFillRecoversOnceThereIsRoom() throws IOException {
    Store store = Store.at(disk);
    Node a = start(a().store(store));
    storeNumbers(a, 0, 20, 1000);
    fillDisk();
    assertThat(failure(store(a, -1))).hasMessageContaining("is full");
    assertThat(store.status().trouble()).isPresent();
    listen(b());
    assertThat(takeTexts(20)).isEqualTo(numbers(0, 20));

    Files.delete(disk.resolve("filler"));
    until(() -> store.status().trouble().isEmpty() && backlog(store) == 0);
    get(store(a, 20));
    assertThat(takeTexts(1)).containsExactly("20");
  }

  @Test
  void aReceiverWithAFullDiskConfirmsNothingUntilThereIsRoom() throws IOException {
    Store store = Store.at(disk);
    listen(b().store(store));
    fillDisk();
    Node a = start(a());
    List<CompletableFuture<Void>> sends =
        numbers(0, 20).stream().map(text -> a.send("b", "c", bytes(text))).toList();
    until(() -> store.status().trouble().isPresent());
    await()
        .during(Duration.ofMillis(700))
        .until(() -> sends.stream().noneMatch(CompletableFuture::isDone) && received.isEmpty());

    Files.delete(disk.resolve("filler"));
    sends.forEach(StoreFixture::get);
    assertThat(takeTexts(20)).isEqualTo(numbers(0, 20));
  }

  private static Connection beginReading(Path folder) throws SQLException {
    Connection reader = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("messages.db"));
    reader.setAutoCommit(false);
    try (Statement statement = reader.createStatement()) {
      statement.executeQuery("SELECT count(*) FROM messages").close();
    }
    return reader;
  }

  @ParameterizedTest
  @ValueSource(ints = {300, 50_000})
  void aLongReaderStopsNewMessagesAndLeavesRoomToCheckpointAndDelete(int size) throws Exception {
    Store store = Store.at(disk);
    Node a = start(a().store(store));
    int stored = 0;
    try (Connection reader = beginReading(disk)) {
      CompletableFuture<Void> last;
      do {
        BulkSender bulk = a.bulk("b", "c", STORED);
        for (int i = 0; i < 50_000 / size; i++) {
          bulk.send(bytes(String.format("%-" + size + "d", stored + i)));
        }
        last = bulk.flush();
        succeeds(last);
        stored += (int) bulk.confirmed();
      } while (succeeds(last));
      assertThat(failure(last)).hasMessageContaining("a reader of the database");
      assertThat(store.status().trouble().orElseThrow()).contains("a reader of the database");

      // Deleting these would take more log than the disk has room for.
      listen(b());
      assertThat(take(stored)).hasSizeGreaterThan(1_000_000 / size);
    }

    until(() -> backlog(store) == 0 && store.status().trouble().isEmpty());
    get(store(a, -1));
    assertThat(takeTexts(1)).containsExactly("-1");
    assertThat(Files.size(disk.resolve("messages.db-wal"))).isLessThanOrEqualTo(1 << 20);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFolderWhoseLogHasFilledTheDiskSaysHowMuchRoomItNeeds(boolean toTheLastByte)
      throws Exception {
    Node first = start(a().store(store("roomy")));
    try (Connection reader = beginReading(temp.resolve("roomy"))) {
      storeNumbers(first, 0, 50, 50_000);
      copy(temp.resolve("roomy"), disk);
    }
    first.close();
    Files.delete(disk.resolve("messages.db-shm"));
    fillDisk();
    free(toTheLastByte ? 0 : 100_000);
    Store store = Store.at(disk);
    String words;
    if (toTheLastByte) {
      words = catchThrowable(() -> start(a().store(store))).getMessage();
    } else {
      start(a().store(store));
      words = store.status().trouble().orElseThrow();
      assertThat(StoreInspection.of(disk, 0, false).shortfall()).contains(words);
    }

    assertThat(words).contains("needs 4 MiB more");
    free(4 << 20);

    if (toTheLastByte) {
      start(a().store(store));
    }
    listen(b());
    assertThat(takeTexts(50)).isEqualTo(numbers(0, 50));
    until(() -> backlog(store) == 0 && store.status().trouble().isEmpty());
  }

  private void free(long bytes) throws IOException {
    try (RandomAccessFile filler = new RandomAccessFile(disk.resolve("filler").toFile(), "rw")) {
      filler.setLength(Math.max(0, filler.length() - bytes));
    }
  }
}
