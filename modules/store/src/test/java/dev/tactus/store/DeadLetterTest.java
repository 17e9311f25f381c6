package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.BulkSender;
import dev.tactus.Node;
import dev.tactus.SendException;
import dev.tactus.Subscription;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Which dead letters stay, and what that does to their senders. */
class DeadLetterTest extends StoreFixture {
  private static final int SIZE = 4000;
  private static final int COST = SIZE + 128;

  private Store smallStore() {
    return Store.builder(temp).maxBytes(1 << 18).build();
  }

  private Node sender(Store store) {
    return start(a().maxMessageBytes(1 << 14).store(store));
  }

  private static Subscription rejectAll(Node node) {
    return node.messages().on("c").subscribeConfirmingLater(message -> message.reject("no"));
  }

  @Test
  void anUnprintableExceptionOfOneCallbackSkipsNoOther() throws SQLException {
    Store store = store("a");
    Node a = start(a().store(store));
    List<String> ran = new CopyOnWriteArrayList<>();
    try (Connection other =
            DriverManager.getConnection("jdbc:sqlite:" + temp.resolve("a/messages.db"));
        Statement lock = other.createStatement()) {
      // The store waits for this lock, so the callbacks are in place before its answer.
      lock.execute("BEGIN IMMEDIATE");
      a.send("b", "c", bytes("x"), STORED);
      until(() -> store.status().trouble().isPresent());
      CompletableFuture<Boolean> answer = store.dropDeadLetter(1);
      answer.thenRun(() -> ran.add("before"));
      answer.thenRun(
          () -> {
            throw new IllegalStateException() {
              @Override
              public String getMessage() {
                throw this;
              }
            };
          });
      answer.thenRun(() -> ran.add("after"));
    }

    until(() -> ran.size() == 2);
  }

  @Test
  void byDefaultNoNumberOfRejectedLettersIsTooMany() {
    Store store = store("a");
    rejectAll(start(b()));

    storeNumbers(start(a().store(store)), 0, 10_100, 8);

    until(() -> backlog(store) == 0);
    assertThat(store.status().deadLetters()).isEqualTo(10_100);
    assertThat(store.status().deadLettersEvicted()).isZero();
  }

  @Test
  void rejectedLettersPushBackOnTheirOwnChannelAlsoAfterARestartUntilTheyAreResent() {
    Store store = smallStore();
    Node b = listen(b());
    Subscription rejecting = rejectAll(b);
    Node first = sender(store);
    // A lone channel has 49/64 of the limit.
    storeNumbers(first, 0, 48, SIZE);
    until(() -> store.status().deadLetters() == 48);
    CompletableFuture<Void> refused = first.trySend("b", "c", new byte[SIZE], STORED);
    assertThat(failure(refused)).hasMessageContaining(48 * COST + " of them in dead letters");
    first.close();

    Node a = sender(store);
    assertThat(failure(a.trySend("b", "c", new byte[SIZE], STORED)).reason())
        .isEqualTo(SendException.Reason.FULL);
    get(a.trySend("b", "other", bytes("passes")));
    assertThat(takeTexts(1)).containsExactly("passes");

    rejecting.close();
    get(store.deadLetters(0, 100)).forEach(letter -> get(store.resendDeadLetter(letter.id())));
    assertThat(takeTexts(48)).isEqualTo(numbers(0, 48));
    until(() -> store.status().usedBytes() == 0);
    storeNumbers(a, 0, 48, SIZE);
  }

  @Test
  void anInboxFullOfRejectedLettersTakesMoreOnceOneIsDropped() {
    Store store = smallStore();
    rejectAll(start(b().maxMessageBytes(1 << 14).store(store)));
    BulkSender bulk = start(a()).bulk("b", "c");
    numbers(0, 60).forEach(text -> bulk.send(new byte[SIZE]));
    until(() -> store.status().deadLetters() == 48 && bulk.confirmed() == 48);

    get(store.dropDeadLetter(1));

    until(() -> store.status().deadLetters() == 48 && bulk.confirmed() == 49);
    assertThat(store.status().deadLettersEvicted()).isZero();
  }

  @Test
  void expiredLettersMakeWayForEachOtherAndNeverPushOutRejectedOnes() {
    Store store = smallStore();
    Node b = start(b());
    rejectAll(b);
    Node a = sender(store);
    storeNumbers(a, 0, 10, SIZE);
    until(() -> store.status().deadLetters() == 10);
    b.close();

    for (int i = 0; i < 12; i++) {
      a.send("b", "c", new byte[SIZE], STORED.withDeadline(Duration.ofMillis(200)));
    }

    // An eighth of the limit holds seven.
    until(() -> store.status().deadLettersEvicted() == 5);
    assertThat(get(store.deadLetters(0, 100)))
        .extracting(DeadLetter::id)
        .containsExactly(
            1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L, 9L, 10L, 16L, 17L, 18L, 19L, 20L, 21L, 22L);
  }
}
