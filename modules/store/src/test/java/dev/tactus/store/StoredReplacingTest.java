package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.BulkSender;
import dev.tactus.Node;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class StoredReplacingTest extends StoreFixture {
  @Test
  void onlyTheNewestOfEachKeyIsKeptAlsoAcrossARestart() {
    Store store = store("a");
    Node first = start(a().store(store));
    for (int i = 0; i < 6; i++) {
      get(first.send("b", "c", bytes("" + i), STORED.replacing("key" + i % 3)));
    }
    until(() -> backlog(store) == 3);
    first.close();

    Node second = start(a().store(store));
    get(second.send("b", "c", bytes("6"), STORED.replacing("key1")));
    get(second.send("b", "other", bytes("same key"), STORED.replacing("key0")));
    until(() -> backlog(store) == 4);
    start(b()).subscribe("c", received::add);

    assertThat(takeTexts(3)).containsExactly("3", "5", "6");
    until(() -> backlog(store) == 1);
    assertThat(store.status().deadLetters()).isZero();
  }

  @Test
  void aSendIsReplacedBeforeAndBehindABacklogThatTheHeapDoesNotHold() {
    Store store = store("a");
    Node a = start(a().store(store).maxMessageBytes(2000).maxNodeBytes(1 << 17));
    CompletableFuture<Void> held =
        a.send("b", "c", bytes("held"), SendOptions.DEFAULT.replacing("k"));
    storeNumbers(a, 0, 200, 1000);
    CompletableFuture<Void> unread =
        a.send("b", "c", bytes("unread"), SendOptions.DEFAULT.replacing("k"));
    assertThat(failure(held).reason()).isEqualTo(SendException.Reason.REPLACED);
    BulkSender bulk = a.bulk("b", "c", STORED.replacing("k"));
    List.of("x", "y", "newest").forEach(text -> bulk.send(bytes(text)));
    get(bulk.flush());
    assertThat(failure(unread))
        .extracting(SendException::reason, SendException::mayHaveBeenDelivered)
        .containsExactly(SendException.Reason.REPLACED, false);

    listen(b());
    assertThat(takeTexts(200)).isEqualTo(numbers(0, 200));
    assertThat(takeTexts(1)).containsExactly("newest");
    until(() -> backlog(store) == 0);
    assertThat(store.status().deadLetters()).isZero();
    assertThat(store.status().trouble()).isEmpty();
  }

  @Test
  void aCrashBeforeTheOlderOneIsDeletedDoesNotBringItBack() throws Exception {
    Store store = store("a");
    Node first = start(a().store(store).maxMessageBytes(2000).maxNodeBytes(1 << 17));
    get(first.send("b", "c", bytes("older"), STORED.replacing("k")));
    storeNumbers(first, 0, 200, 1000);
    sql("a", "CREATE TABLE kept AS SELECT * FROM messages WHERE replacement_key = 'k'");
    get(first.send("b", "c", bytes("newer"), STORED.replacing("k")));
    until(() -> backlog(store) == 201);
    first.close();
    sql("a", "INSERT INTO messages SELECT * FROM kept");
    sql("a", "UPDATE queues SET messages = messages + 1, bytes = bytes + 133");

    start(a().store(store).maxMessageBytes(2000).maxNodeBytes(1 << 17));
    until(() -> backlog(store) == 201);
    listen(b());
    assertThat(takeTexts(201)).startsWith("0").endsWith("newer");
    assertThat(store.status().deadLetters()).isZero();
  }
}
