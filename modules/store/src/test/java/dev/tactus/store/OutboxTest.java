package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.BulkSender;
import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.SendException;
import dev.tactus.SendException.Reason;
import dev.tactus.SendOptions;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class OutboxTest extends StoreFixture {
  @Test
  void storedMessagesOutliveRestartsAndArriveInOrderWithOnlyTheOldOnesMarked() {
    for (int run = 0; run < 2; run++) {
      Node a = start(a().store(store("a")));
      storeNumbers(a, run * 1500, (run + 1) * 1500, 100);
      a.close();
    }
    Store store = store("a");
    storeNumbers(start(a().maxPeerBytes(1 << 16).store(store)), 3000, 3100, 100);
    assertThat(backlog(store)).isEqualTo(3100);
    listen(b());

    List<Message> all = take(3100);
    assertThat(all.stream().map(StoreFixture::text).toList()).isEqualTo(numbers(0, 3100));
    assertThat(all.subList(0, 3000)).allMatch(Message::redelivered);
    assertThat(all.subList(3000, 3100)).noneMatch(Message::redelivered);
    until(() -> store.status().usedBytes() == 0);
  }

  @Test
  void aPlainSendStillWaitsForThePeerAndIsToldOfItsFailure() {
    Store store = Store.builder(temp).retryDelay(Duration.ZERO).build();
    Node a = start(a().store(store));
    start(b()).subscribe("c", message -> assertThat(text(message)).isEmpty());

    get(a.send("b", "c", new byte[0]));
    assertThat(failure(a.send("b", "c", bytes("bad"))).reason()).isEqualTo(Reason.REJECTED);
    assertThat(failure(a.send("x", "c", bytes("?"), STORED)).reason())
        .isEqualTo(Reason.UNKNOWN_PEER);
    assertThat(store.status().usedBytes()).isZero();
  }

  @Test
  void aHandlerWithoutAStoreIsRetriedInOrderByTheSendersPolicy() {
    Store store = Store.builder(temp).maxAttempts(3).retryDelay(Duration.ofMillis(20)).build();
    Node a = start(a().store(store));
    List<String> calls = new CopyOnWriteArrayList<>();
    List<Long> badAtNs = new CopyOnWriteArrayList<>();
    Node b = start(b());
    b.messages()
        .subscribeConfirmingLater(
            message -> {
              String text = text(message);
              calls.add(text + (message.redelivered() ? "*" : ""));
              Arrays.fill(message.payload(), (byte) '!');
              if (text.equals("bad")) {
                badAtNs.add(System.nanoTime());
              }
              if (text.equals("bad") || (text.equals("flaky") && !message.redelivered())) {
                throw new IOException("no " + text);
              }
              get(text.equals("unwanted") ? message.reject("no") : message.confirm());
            });

    for (String text : List.of("flaky", "unwanted", "bad", "last")) {
      get(a.send("b", "c", bytes(text), STORED));
    }

    until(() -> backlog(store) == 0);
    assertThat(calls).containsExactly("flaky", "flaky*", "unwanted", "bad", "bad*", "bad*", "last");
    assertThat(b.ledger("a").orElseThrow().handlerRetries()).isEqualTo(3);
    assertThat(badAtNs.get(2) - badAtNs.get(1)).isGreaterThanOrEqualTo(40_000_000);
    assertThat(get(store.deadLetters(0, 10)))
        .extracting(DeadLetter::detail)
        .containsExactly("no", "java.io.IOException: no bad");
  }

  @Test
  void eachMessageOfABatchGetsItsOwnOutcome() {
    Store store = store("a");
    BulkSender bulk = start(a().store(store)).bulk("b", "c");
    List<Long> failed = new CopyOnWriteArrayList<>();
    bulk.onFailure(
        (first, count, why) -> LongStream.range(first, first + count).forEach(failed::add));
    rejectEveryTenth();

    numbers(0, 100).forEach(text -> bulk.send(bytes(text)));

    assertThat(failure(bulk.flush()).reason()).isEqualTo(Reason.REJECTED);
    assertThat(failed).containsExactlyInAnyOrder(3L, 13L, 23L, 33L, 43L, 53L, 63L, 73L, 83L, 93L);
    assertThat(bulk.confirmed()).isEqualTo(90);
    until(() -> store.status().usedBytes() == 0);
  }

  @Test
  void theDeadLettersOfABatchKeepTheirOwnPayloads() {
    Store store = store("a");
    storeNumbers(start(a().store(store)), 0, 30, 1);
    rejectEveryTenth();

    until(() -> backlog(store) == 0);
    assertThat(get(store.deadLetters(0, 10)))
        .map(letter -> get(store.deadLetterPayload(letter.id())).orElseThrow())
        .containsExactlyInAnyOrder(bytes("3"), bytes("13"), bytes("23"));
  }

  private void rejectEveryTenth() {
    start(b())
        .messages()
        .subscribeConfirmingLater(
            message -> get(text(message).endsWith("3") ? message.reject("no") : message.confirm()));
  }

  @Test
  void aSendThatIsOpenAtCloseSaysThatItIsStillStored() {
    Store store = store("a");
    Node a = start(a().store(store));
    CompletableFuture<Void> open = a.send("b", "c", bytes("late"));
    until(() -> backlog(store) == 1);
    a.close(Duration.ZERO);
    assertThat(failure(open).mayHaveBeenDelivered()).isTrue();

    start(a().store(store));
    listen(b());
    assertThat(takeTexts(1)).containsExactly("late");
  }

  @Test
  void aCallersDeadlineHoldsBehindABacklog() {
    Store store = store("a");
    Node a = start(a().maxPeerBytes(1 << 16).store(store));
    storeNumbers(a, 0, 200, 1000);
    SendException late =
        failure(
            a.send("b", "c", bytes("x"), SendOptions.DEFAULT.withDeadline(Duration.ofMillis(50))));
    assertThat(late.reason()).isEqualTo(Reason.EXPIRED);
    assertThat(late.mayHaveBeenDelivered()).isFalse();
    storeNumbers(a, 200, 201, 1);

    listen(b());
    assertThat(takeTexts(201)).isEqualTo(numbers(0, 201));
    assertThat(store.status().deadLetters()).isZero();
  }

  @Test
  void downtimeCountsAgainstDeadlinesAndAClockStepWhileRunningDoesNot() {
    AtomicReference<Instant> wall = new AtomicReference<>(Instant.parse("2030-01-01T00:00:00Z"));
    Store store = Store.builder(temp).wallClock(wall::get).build();
    Node a = start(a().store(store));
    get(a.send("b", "c", bytes("short"), STORED.withDeadline(Duration.ofHours(1))));
    get(a.send("b", "c", bytes("long"), STORED.withDeadline(Duration.ofHours(3))));
    wall.updateAndGet(now -> now.plus(Duration.ofDays(1)));
    a.close();
    wall.updateAndGet(now -> now.plus(Duration.ofHours(2)));

    start(a().store(store));
    listen(b());
    Message left = take(1).get(0);
    assertThat(text(left)).isEqualTo("long");
    assertThat(left.timeLeft().orElseThrow())
        .isBetween(Duration.ofMinutes(55), Duration.ofMinutes(61));
    until(() -> store.status().deadLetters() == 1);
    DeadLetter letter = get(store.deadLetters(0, 10)).get(0);
    assertThat(letter.reason()).isEqualTo(DeadLetter.Reason.EXPIRED);
    assertThat(get(store.resendDeadLetter(letter.id()))).isTrue();
    assertThat(takeTexts(1)).containsExactly("short");
  }

  @Test
  void theBacklogOfARemovedPeerWaitsForItsReturnUnlessItIsDiscarded() {
    Store store = store("a");
    Node a = start(a().peer("gone", "127.0.0.1:" + freePort()).store(store));
    storeNumbers(a, 0, 300, 10);
    get(a.send("gone", "c", bytes("x"), STORED));
    a.removePeer("b");
    a.removePeer("gone");
    until(() -> get(store.discardOutbox("gone")) == 1);
    assertThat(backlog(store)).isEqualTo(300);

    listen(b());
    a.addPeer("b", addressOfB);
    assertThat(takeTexts(300)).isEqualTo(numbers(0, 300));
  }

  @Test
  void theLimitPushesBackLeavesRoomForOtherPeersAndIsReused() throws IOException {
    Store store = Store.builder(temp).maxBytes(1 << 20).build();
    Node a =
        start(a().peer("other", "127.0.0.1:" + freePort()).maxMessageBytes(1 << 16).store(store));
    byte[] payload = new byte[50_000];
    int stored = 0;
    CompletableFuture<Void> send = a.trySend("b", "c", payload, STORED);
    for (; stored < 100 && !send.isCompletedExceptionally(); stored++) {
      get(send);
      send = a.trySend("b", "c", payload, STORED);
    }
    assertThat(stored).isEqualTo(16);
    assertThat(failure(send)).hasMessageContaining("at most 1048576 bytes");
    get(a.trySend("other", "c", payload, STORED));
    CompletableFuture<Void> room = a.whenRoom("b", "c", payload.length);
    assertThat(room).isNotDone();

    listen(b());
    get(room);
    storeNumbers(a, 0, 200, 50_000);
    take(216);
    a.close();
    assertThat(Files.size(temp.resolve("messages.db"))).isLessThan(3 << 19);
  }

  @Test
  void metersShowTheBacklogAndItsAge() {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    Node a = start(a().meterRegistry(registry).store(store("a")));
    storeNumbers(a, 0, 3, 72);
    assertThat(
            registry.get("tactus.store.backlog.bytes").tag("direction", "outbox").gauge().value())
        .isEqualTo(600);
    until(
        () ->
            registry.get("tactus.store.backlog.age").tag("direction", "outbox").gauge().value()
                > 0);
    a.close();
    assertThat(registry.find("tactus.store.healthy").gauge()).isNull();
  }

  @Test
  void withoutAStoreNothingIsReportedStored() {
    Node a = start(a());
    assertThatThrownBy(() -> a.send("b", "c", bytes("x"), STORED))
        .hasMessageContaining("needs a store");
  }
}
