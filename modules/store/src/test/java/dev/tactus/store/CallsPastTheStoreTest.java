package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.PendingMessage;
import dev.tactus.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class CallsPastTheStoreTest extends StoreFixture {
  @Test
  void aCallTouchesNeitherStore() throws InterruptedException {
    Store outbox = store("a");
    Store inbox = store("b");
    Node b = start(b().store(inbox));
    CompletableFuture<Message> call = start(a().store(outbox)).request("b", "c", bytes("?"));
    PendingMessage request = b.messages().pull(PATIENCE).orElseThrow();
    assertThat(backlog(outbox) + backlog(inbox)).isZero();
    request.reply(Reply.of(bytes("!")));
    assertThat(text(get(call))).isEqualTo("!");
  }

  @Test
  void concurrentHandlersRetryAStoredMessageAndNoRequest() {
    Store inbox =
        Store.builder(temp.resolve("b")).maxAttempts(3).retryDelay(Duration.ofMillis(1)).build();
    start(b().store(inbox))
        .messages()
        .concurrently(4)
        .respond(
            message -> {
              received.add(message);
              throw new IOException("no");
            });
    Node a = start(a());
    assertThat(failure(a.request("b", "c", bytes("request")))).hasMessageContaining("no");
    get(a.send("b", "c", bytes("stored")));
    until(() -> inbox.status().deadLetters() == 1);
    assertThat(received).extracting(Message::redelivered).containsExactly(false, false, true, true);
  }
}
