package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Node;
import dev.tactus.SendException.Reason;
import dev.tactus.SendOptions;
import dev.tactus.internal.idempotency.KeyedSender;
import dev.tactus.internal.idempotency.RecoveredSend;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Idempotency keys, as the next process finds them. Each message here is its own key. */
class StoredKeysTest extends StoreFixture {
  private static CompletableFuture<Void> send(Node node, String text, SendOptions options) {
    return KeyedSender.of(node).trySend("b", "c", bytes(text), options, bytes(text));
  }

  private static Map<String, CompletableFuture<Void>> recovered(Node node) {
    Map<String, CompletableFuture<Void>> outcomes = new LinkedHashMap<>();
    for (RecoveredSend send : KeyedSender.of(node).takeRecoveredSends()) {
      outcomes.put(new String(send.key(), StandardCharsets.UTF_8), send.outcome());
    }
    return outcomes;
  }

  private Node restart(Node node) {
    node.close(Duration.ZERO);
    return start(a().store(store("a")));
  }

  @Test
  void aSendThatStillWaitedGetsItsOutcomeInALaterProcessAndKeepsIt() {
    Node a = start(a().store(store("a")));
    send(a, "replaced", SendOptions.DEFAULT.replacing("key"));
    send(a, "confirmed", SendOptions.DEFAULT);
    get(send(a, "stored", STORED));

    a = restart(a);
    CompletableFuture<Void> closed = recovered(a).get("confirmed");
    assertThat(closed).isNotDone();
    a = restart(a);
    assertThat(failure(closed).reason()).isEqualTo(Reason.CLOSED);

    Map<String, CompletableFuture<Void>> outcomes = recovered(a);
    assertThat(outcomes.get("stored")).isCompleted();
    get(a.send("b", "c", bytes("newer"), STORED.replacing("key")));
    assertThat(failure(outcomes.get("replaced")).reason()).isEqualTo(Reason.REPLACED);
    listen(b());
    get(outcomes.get("confirmed"));

    outcomes = recovered(restart(a));
    assertThat(outcomes.keySet()).containsExactly("stored", "replaced", "confirmed");
    assertThat(outcomes.get("confirmed")).isCompleted();
    assertThat(failure(outcomes.get("replaced")).reason()).isEqualTo(Reason.REPLACED);
  }

  @Test
  void aMessageThatExpiresOrIsDiscardedIsNoSuccess() {
    Node a = start(a().store(store("a")));
    failure(send(a, "expired", SendOptions.DEFAULT.withDeadline(Duration.ofMillis(200))));
    send(a, "discarded", SendOptions.DEFAULT);
    get(send(a, "stored", STORED));
    a.close(Duration.ZERO);

    Store store = store("a");
    Map<String, CompletableFuture<Void>> outcomes =
        recovered(start(Node.builder("a").store(store)));
    assertThat(failure(outcomes.get("expired")).reason()).isEqualTo(Reason.EXPIRED);
    assertThat(failure(outcomes.get("expired")).mayHaveBeenDelivered()).isFalse();
    until(() -> get(store.discardOutbox("b")) >= 0 && backlog(store) == 0);
    assertThat(failure(outcomes.get("discarded")).reason()).isEqualTo(Reason.UNKNOWN_PEER);
  }

  @Test
  void theOldestKeysAreForgottenAndADamagedOneCountsAsNone() throws Exception {
    Node a = start(a().store(store("a")));
    for (String text : List.of("oldest", "damaged", "kept")) {
      get(send(a, text, STORED));
    }
    a.close(Duration.ZERO);
    sql("a", "UPDATE ended_keys SET reason = 'EXPIRED' WHERE id = 2");
    sql("a", "UPDATE ended_keys SET id = 40000 WHERE id = 3");

    a = start(a().store(store("a")));
    get(send(a, "newest", STORED));
    assertThat(recovered(restart(a)).keySet()).containsExactly("kept", "newest");
  }
}
