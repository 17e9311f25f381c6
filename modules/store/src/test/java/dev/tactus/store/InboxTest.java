package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.BulkSender;
import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.PendingMessage;
import dev.tactus.SendOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class InboxTest extends StoreFixture {
  @Test
  void aMessageIsConfirmedOnceStoredAndOfferedUntilTheApplicationConfirms() throws Exception {
    Node a = start(a());
    Node b = start(b().store(store("b")));
    get(a.send("b", "c", bytes("one")));
    get(a.send("b", "c", bytes("two")));
    PendingMessage one = b.messages().pull(PATIENCE).orElseThrow();
    PendingMessage two = b.messages().pull(PATIENCE).orElseThrow();
    assertThat(two.redelivered()).isFalse();
    get(one.confirm());
    b.close();
    assertThat(two.confirm()).isCompletedExceptionally();

    listen(b().store(store("b")));
    Message again = take(1).get(0);
    assertThat(List.of(again.id(), again.redelivered(), text(again)))
        .containsExactly(two.id(), true, "two");
  }

  @Test
  void aRestoredSendersOldMessagesAreDroppedAndItsNewOnesAreNot() throws IOException {
    Node a = start(a().store(store("a")));
    storeNumbers(a, 0, 50, 10);
    a.close();
    copy(temp.resolve("a"), temp.resolve("backup"));
    Node b = listen(b().store(store("b")));
    a = start(a().store(store("a")));
    storeNumbers(a, 50, 100, 10);
    assertThat(takeTexts(100)).isEqualTo(numbers(0, 100));
    a.close();
    b.close();

    listen(b().store(store("b")));
    storeNumbers(start(a().store(store("backup"))), 100, 150, 10);
    assertThat(takeTexts(50)).isEqualTo(numbers(100, 150));
  }

  @Test
  void aHandlerThatThrowsIsRetriedInOrderAndThenLeavesADeadLetter() {
    Store store = Store.builder(temp).maxAttempts(3).retryDelay(Duration.ofMillis(5)).build();
    Node b = start(b().store(store));
    Node a = start(a());
    List<String> calls = new CopyOnWriteArrayList<>();
    for (String text : List.of("fine", "flaky", "bad", "last")) {
      get(a.send("b", "c", bytes(text)));
    }
    b.subscribe(
        "c",
        message -> {
          String text = text(message);
          calls.add(text + (message.redelivered() ? "*" : ""));
          Arrays.fill(message.payload(), (byte) '!');
          if (text.equals("bad")
              ? calls.size() < 7
              : text.equals("flaky") && !message.redelivered()) {
            throw new IOException("no " + text);
          }
        });
    until(() -> backlog(store) == 0);
    assertThat(calls).containsExactly("fine", "flaky", "flaky*", "bad", "bad*", "bad*", "last");
    assertThat(b.ledger("a").orElseThrow().handlerRetries()).isEqualTo(3);

    DeadLetter letter = get(store.deadLetters(0, 10)).get(0);
    assertThat(letter.detail()).isEqualTo("java.io.IOException: no bad");
    assertThat(get(store.deadLetterPayload(letter.id()))).contains(bytes("bad"));
    assertThat(get(store.resendDeadLetter(letter.id()))).isTrue();
    until(() -> store.status().usedBytes() == 0);
    assertThat(calls).endsWith("last", "bad*");
    assertThat(get(store.resendDeadLetter(letter.id()))).isFalse();
  }

  @Test
  void aLongReasonIsCutBetweenCharacters() {
    String kept = "x".repeat(199) + Character.toString(0x1F600);
    Store store = store("b");
    start(b().store(store)).messages().subscribeConfirmingLater(each -> each.reject(kept + "more"));
    get(start(a()).send("b", "c", bytes("x")));

    until(() -> store.status().deadLetters() == 1);
    assertThat(get(store.deadLetters(0, 1)).get(0).detail()).isEqualTo(kept);
  }

  @Test
  void deadLettersAreBoundedAndCanBeDropped() {
    Store store = Store.builder(temp).maxDeadLetters(3).build();
    start(b().store(store))
        .messages()
        .subscribeConfirmingLater(message -> message.reject(text(message)));
    Node a = start(a());
    numbers(0, 5).forEach(text -> a.send("b", "c", bytes(text)));
    until(() -> store.status().deadLettersEvicted() == 2);

    List<DeadLetter> letters = get(store.deadLetters(0, 10));
    assertThat(letters).extracting(DeadLetter::detail).containsExactly("2", "3", "4");
    assertThat(get(store.dropDeadLetter(letters.get(1).id()))).isTrue();
    assertThat(get(store.dropDeadLetter(letters.get(1).id()))).isFalse();
    assertThat(get(store.deadLetters(letters.get(0).id(), 10)))
        .extracting(DeadLetter::detail)
        .containsExactly("4");
  }

  @Test
  void aMessageThatExpiresInTheInboxIsADeadLetter() {
    Store store = store("b");
    start(b().store(store));
    Node a = start(a());
    get(a.send("b", "warm", bytes("up")));
    get(a.send("b", "c", bytes("x"), SendOptions.DEFAULT.withDeadline(Duration.ofSeconds(2))));
    until(() -> store.status().deadLetters() == 1);
    assertThat(get(store.deadLetters(0, 1)).get(0).reason()).isEqualTo(DeadLetter.Reason.EXPIRED);
  }

  @Test
  void aFullInboxConfirmsNothingMoreUntilTheApplicationTakes() {
    Store store = Store.builder(temp).maxBytes(1 << 18).build();
    Node b = start(b().maxMessageBytes(1 << 14).store(store));
    BulkSender bulk = start(a()).bulk("b", "c");
    numbers(0, 100).forEach(text -> bulk.send(bytes(String.format("%-10000s", text))));
    until(() -> bulk.confirmed() == 19);
    assertThat(backlog(store)).isEqualTo(19);

    b.messages().subscribe(received::add);
    assertThat(takeTexts(100)).isEqualTo(numbers(0, 100));
    get(bulk.flush());
  }
}
