package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.store.internal.disk.StoreInspection;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FolderTest extends StoreFixture {
  private Path fill() {
    Node a = start(a().store(store("a")));
    storeNumbers(a, 0, 200, 1000);
    a.close();
    return temp.resolve("a/messages.db");
  }

  private void assertRefused(String folder, String words) {
    assertThatThrownBy(() -> start(a().store(store(folder))))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining(words);
  }

  @Test
  void aFolderServesOneNodeAtATimeAndOneNameForGood() {
    Node a = start(a().store(store("a")));
    assertRefused("a", "in use");
    a.close();
    assertThatThrownBy(() -> start(b().store(store("a"))))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("belongs to the node 'a', not to 'b'");
  }

  @Test
  void aFailedStartLetsGoOfTheFolderWhateverItsName() {
    start(b());
    Store store = store("a b?mode=ro#%41");
    assertThatThrownBy(() -> start(a().bind(addressOfB).store(store)))
        .hasMessageContaining("cannot bind");
    storeNumbers(start(a().store(store)), 0, 1, 1);
    assertThat(backlog(store)).isEqualTo(1);
  }

  @Test
  void aStartOnAnInterruptedThreadSucceedsAndKeepsTheFlag() {
    Thread.currentThread().interrupt();
    Node a;
    try {
      a = start(a().store(store("new")));
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    storeNumbers(a, 0, 1, 1);
  }

  @Test
  void aStartThatAnErrorEndsLetsGoOfTheFolder() {
    InstantSource broken =
        () -> {
          throw new NoClassDefFoundError("missing");
        };
    assertThatThrownBy(() -> start(a().store(Store.builder(temp).wallClock(broken).build())))
        .hasMessage("missing");
    storeNumbers(start(a().store(Store.at(temp))), 0, 1, 1);
  }

  @Test
  void aClosedDatabaseHasALengthThatTheFirstReleaseAccepts() throws IOException {
    assertThat(Files.size(fill()) % 8192).isZero();
    assertThat(StoreInspection.of(temp.resolve("a"), 0, true).damage()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 100, 8192, 65_536, 100_001, 204_800})
  void aTruncatedDatabaseIsRefused(int size) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(fill().toFile(), "rw")) {
      file.setLength(size);
    }
    assertRefused("a", "is damaged");
  }

  @Test
  void anOverwrittenOrMissingDatabaseIsRefused() throws IOException {
    Path database = fill();
    byte[] noise = Files.readAllBytes(database);
    Arrays.fill(noise, (byte) 'x');
    Files.write(database, noise);
    assertRefused("a", "is damaged");
    Files.delete(database);
    assertRefused("a", "messages.db is missing");
  }

  @Test
  void aLogThatWasCutAfterACrashIsNoticed() throws IOException {
    storeNumbers(start(a().store(store("a"))), 0, 10, 10);
    copy(temp.resolve("a"), temp.resolve("crashed"));
    Files.write(temp.resolve("crashed/messages.db-wal"), new byte[0]);
    assertRefused("crashed", "has lost its last");

    Files.delete(temp.resolve("crashed/witness"));
    Store rest = store("crashed");
    start(a().store(rest));
    assertThat(backlog(rest)).isZero();
  }

  @Test
  void aChangedByteMakesADeadLetterAndTheRestArrive() throws IOException {
    Path database = fill();
    byte[] bytes = Files.readAllBytes(database);
    bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf("150      ") + 500] ^= 1;
    Files.write(database, bytes);
    assertThat(StoreInspection.of(temp.resolve("a"), 0, true).damage())
        .containsExactly("channel 'c' to 'b' has 1 of 200 messages with a wrong checksum");

    Store store = store("a");
    start(a().store(store));
    listen(b());
    assertThat(takeTexts(199)).doesNotContain("150").endsWith("199");
    until(() -> store.status().deadLetters() == 1);
    assertThatThrownBy(() -> get(store.resendDeadLetter(1))).hasMessageContaining("damaged");
  }

  @Test
  void anOverwrittenPageIsReportedAndStopsNewSends() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(fill().toFile(), "rw")) {
      file.seek(20 * 8192);
      file.write(new byte[8192]);
    }
    assertThat(StoreInspection.of(temp.resolve("a"), 0, true).damage()).isNotEmpty();
    Store store = store("a");
    Node a = start(a().store(store));
    until(() -> store.status().trouble().isPresent());
    assertThat(failure(a.send("b", "c", bytes("x"), STORED))).hasMessageContaining("is damaged");
  }

  @Test
  void missingRowsAreReported() throws Exception {
    fill();
    sql("a", "DELETE FROM messages WHERE id BETWEEN 10 AND 12");
    Store store = store("a");
    start(a().store(store));
    listen(b());
    until(() -> store.status().trouble().isPresent());
    assertThat(store.status().trouble().orElseThrow())
        .contains("3 messages of channel 'c' to 'b' are missing");
  }

  @Test
  void aSnapshotOfARunningStoreOpensInAnEmptyFolder() throws Exception {
    Node running = start(a().store(store("a")));
    storeNumbers(running, 0, 20, 10);
    Path copy = Files.createDirectory(temp.resolve("copy")).resolve("messages.db");
    sql("a", "VACUUM INTO '" + copy + "'");
    running.close();

    assertThat(StoreInspection.of(temp.resolve("copy"), 0, true).damage()).isEmpty();
    start(a().store(store("copy")));
    listen(b());
    assertThat(takeTexts(20)).isEqualTo(numbers(0, 20));
  }

  @Test
  void aNewerFormatIsRefusedUntouched() throws Exception {
    Path database = fill();
    sql("a", "PRAGMA user_version = 4");
    byte[] before = Files.readAllBytes(database);
    assertRefused("a", "has format 4, and this release reads up to format 3");
    assertThat(database).hasBinaryContent(before);
    assertThat(temp.resolve("a").toFile().list())
        .containsExactlyInAnyOrder("messages.db", "lock", "witness");
  }

  /** The sample was written by format 1, and is never to be written again. */
  @Test
  void aStoreOfFormatOneOpensForGood() throws IOException {
    Files.createDirectories(temp.resolve("a"));
    try (InputStream sample = FolderTest.class.getResourceAsStream("/format-1.db")) {
      Files.copy(sample, temp.resolve("a/messages.db"));
    }
    assertThat(StoreInspection.of(temp.resolve("a"), 0, true).damage()).isEmpty();
    Store store = store("a");
    Node a = listen(a().store(store));
    assertThat(take(1))
        .extracting(StoreFixture::text, Message::id)
        .containsExactly(tuple("incoming", "Yg.bad82f5cf3633d3c.aW4.1"));
    listen(b());
    assertThat(take(2))
        .extracting(StoreFixture::text, Message::id, message -> message.timeLeft().isPresent())
        .containsExactly(
            tuple("first", "YQ.c840a68f3109122c.Yw.0", false),
            tuple("second", "YQ.c840a68f3109122c.Yw.1", true));
    assertThat(get(store.deadLetters(0, 10)))
        .map(
            d ->
                List.of(d.direction(), d.peer(), d.channel(), d.reason(), d.detail(), d.failedAt())
                    .toString())
        .containsExactly("[INBOX, b, in, REJECTED, unwanted, 2026-12-20T12:44:04.764Z]");
    assertThat(get(store.deadLetterPayload(1))).contains(bytes("dead"));
    get(a.send("b", "c", bytes("new")));
  }

  /** The sample was written by format 2, and is never to be written again. */
  @Test
  void aStoreOfFormatTwoOpensForGood() throws IOException {
    Files.createDirectories(temp.resolve("a"));
    try (InputStream sample = FolderTest.class.getResourceAsStream("/format-2.db")) {
      Files.copy(sample, temp.resolve("a/messages.db"));
    }
    assertThat(StoreInspection.of(temp.resolve("a"), 0, true).damage()).isEmpty();
    Store store = store("a");
    Node a = listen(a().store(store));
    assertThat(take(1))
        .extracting(StoreFixture::text, Message::headers)
        .containsExactly(tuple("incoming", Map.of("k", "in")));
    assertThat(get(store.deadLetters(0, 10)))
        .extracting(DeadLetter::headers)
        .containsExactly(Map.of("k", "dead"));

    get(a.send("b", "c", bytes("newer"), STORED.replacing("key")));
    until(() -> backlog(store) == 2);
    listen(b());
    assertThat(take(2))
        .extracting(StoreFixture::text, Message::headers)
        .containsExactly(tuple("first", Map.of("k", "é")), tuple("newer", Map.of()));
  }
}
