package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.SendOptions;
import dev.tactus.Subscription;
import dev.tactus.store.internal.disk.StoreInspection;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StoredHeadersTest extends StoreFixture {
  private static final SendOptions TRACED = STORED.withHeader("trace", "é'1");

  @Test
  void theySurviveARestartOfTheOutboxAndOfTheInbox() {
    Node a = start(a().store(store("a")));
    List.of(TRACED, STORED, TRACED).forEach(options -> get(a.send("b", "c", bytes("x"), options)));
    a.close();
    Store inbox = store("b");
    Node b = start(b().store(inbox));
    start(a().store(store("a")));
    until(() -> backlog(inbox) == 3);
    b.close();

    listen(b().store(inbox));
    assertThat(take(3))
        .allMatch(message -> text(message).equals("x"))
        .extracting(Message::headers)
        .containsExactly(TRACED.headers(), Map.of(), TRACED.headers());
  }

  @Test
  void aDeadLetterShowsThemAndIsResentWithThem() throws IOException {
    Store store = store("a");
    Node b = start(b());
    Subscription rejecting = b.messages().subscribeConfirmingLater(message -> message.reject("no"));
    get(start(a().store(store)).send("b", "c", bytes("dead"), TRACED));
    until(() -> store.status().deadLetters() == 1);
    assertThat(get(store.deadLetters(0, 1)).get(0))
        .extracting(DeadLetter::headers, DeadLetter::bytes)
        .containsExactly(TRACED.headers(), 4);
    assertThat(get(store.deadLetterPayload(1))).contains(bytes("dead"));
    assertThat(StoreInspection.of(temp.resolve("a"), 0, true).damage()).isEmpty();

    rejecting.close();
    b.messages().subscribe(received::add);
    get(store.resendDeadLetter(1));
    assertThat(take(1).get(0).headers()).isEqualTo(TRACED.headers());
    until(() -> store.status().usedBytes() == 0);
  }

  @Test
  void damageToThemMakesADeadLetter() throws Exception {
    Node a = start(a().store(store("a")));
    get(a.send("b", "c", bytes("x"), TRACED));
    a.close();
    sql("a", "UPDATE messages SET metadata = CAST(replace(metadata, 'trace', 'tr ce') AS BLOB)");
    Store store = store("a");
    start(a().store(store));
    until(() -> store.status().deadLetters() == 1);
    assertThat(get(store.deadLetters(0, 1)).get(0))
        .extracting(DeadLetter::reason, DeadLetter::headers)
        .containsExactly(DeadLetter.Reason.DAMAGED, Map.of());
  }
}
