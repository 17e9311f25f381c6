package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tactus.BulkSender;
import dev.tactus.Node;
import dev.tactus.PendingMessage;
import dev.tactus.SendException;
import dev.tactus.SendException.Reason;
import dev.tactus.SendOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A commit blocks, as in an fsync. The wall clock, which each commit reads, holds it. */
class StalledDiskTest extends StoreFixture {
  private static final SendOptions BRIEF = SendOptions.DEFAULT.withDeadline(Duration.ofMillis(300));

  private final CompletableFuture<Void> stalled = new CompletableFuture<>();
  private final CompletableFuture<Void> healed = new CompletableFuture<>();
  private volatile boolean stalling;

  @AfterEach
  void heal() {
    healed.complete(null);
  }

  private Store stallable() {
    return Store.builder(temp).wallClock(this::readClock).build();
  }

  private Instant readClock() {
    if (stalling
        && Arrays.stream(new Throwable().getStackTrace())
            .anyMatch(frame -> frame.getMethodName().equals("commit"))) {
      stalled.complete(null);
      healed.join();
    }
    return Instant.now();
  }

  @Test
  void deadlinesAndConfirmationsStillEndSendsAndTheRestArriveAfterwards() throws Exception {
    Store store = stallable();
    Node a = start(a().store(store));
    Node b = start(b());
    CompletableFuture<Void> sent = a.send("b", "c", bytes("sent"));
    PendingMessage pending = b.messages().pull(PATIENCE).orElseThrow();
    stalling = true;
    CompletableFuture<Void> writing = a.send("b", "c", bytes("writing"), BRIEF.untilStored());
    get(stalled);

    CompletableFuture<Void> patient = a.send("b", "c", bytes("patient"));
    BulkSender bulk = a.bulk("b", "c", BRIEF);
    numbers(0, 100).forEach(text -> bulk.send(bytes(text)));
    pending.confirm();

    get(sent);
    assertThat(failure(writing).reason()).isEqualTo(Reason.EXPIRED);
    SendException queued = failure(bulk.flush());
    assertThat(queued).hasMessageContaining("is stalled");
    assertThat(queued.mayHaveBeenDelivered()).isFalse();
    assertThat(bulk.failed()).isEqualTo(100);
    assertThat(store.status().trouble().orElseThrow()).contains("is stalled");
    assertThat(patient).isNotDone();

    heal();
    b.messages().subscribe(received::add);
    get(patient);
    until(() -> store.status().usedBytes() == 0 && store.status().trouble().isEmpty());
    assertThat(received).map(StoreFixture::text).containsExactly("patient");
  }

  @Test
  void closeEndsAndSoDoesEverySend() {
    Node a = start(a().store(stallable()));
    storeNumbers(a, 0, 3, 1);
    stalling = true;
    CompletableFuture<Void> open = a.send("b", "c", bytes("x"));
    get(stalled);

    get(CompletableFuture.runAsync(() -> a.close(Duration.ZERO)));

    assertThat(failure(open).reason()).isEqualTo(Reason.CLOSED);
    heal();
    Store store = Store.at(temp);
    await().ignoreExceptions().until(() -> start(a().store(store)) != null);
    listen(b());
    assertThat(takeTexts(3)).isEqualTo(numbers(0, 3));
  }
}
