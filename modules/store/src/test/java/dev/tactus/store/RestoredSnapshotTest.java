package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.internal.spi.Confirmer;
import dev.tactus.internal.spi.StorageProvider;
import dev.tactus.internal.spi.StorageStage;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.protocol.api.Time;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/**
 * A machine is restored from a snapshot of its memory and its disk. No test can do that to its own
 * process, so these tell the store what the endpoint would.
 */
class RestoredSnapshotTest extends StoreFixture {
  private StorageStage stage;

  private Node startWith(NodeBuilder builder, Store store) {
    StorageProvider spy = (node, limits) -> stage = ((StorageProvider) store).open(node, limits);
    return start(builder.store(spy));
  }

  @Test
  void idsThatThePeerKnowsAreNotUsedByALaterProcessEither() throws IOException {
    Node a = start(a().store(store("a")));
    storeNumbers(a, 0, 50, 10);
    a.close();
    copy(temp.resolve("a"), temp.resolve("restored"));
    Node b = listen(b().store(store("b")));
    a = start(a().store(store("a")));
    String knownEpoch = epoch(take(50).get(0));
    a.close();
    b.close();

    a = startWith(a(), store("restored"));
    stage.onRolledBack("b", 0x5eed);
    a.close();
    copy(temp.resolve("restored"), temp.resolve("crashed"));
    listen(b().store(store("b")));
    a = start(a().store(store("restored")));

    List<Message> again = take(50);
    assertThat(again).extracting(StoreFixture::text).isEqualTo(numbers(0, 50));
    assertThat(again).allMatch(each -> each.redelivered() && !epoch(each).equals(knownEpoch));

    // The new ids hold from then on, so the inbox still drops what a crash repeats.
    a.close();
    storeNumbers(start(a().store(store("crashed"))), 50, 51, 10);
    assertThat(takeTexts(1)).containsExactly("50");
  }

  @Test
  void messagesAfterARollbackGetANewEpoch() {
    Node a = startWith(a(), store("a"));
    storeNumbers(a, 0, 1, 10);
    stage.onRolledBack("b", 0x5eed);
    storeNumbers(a, 1, 2, 10);

    listen(b());
    assertThat(take(2)).extracting(StoreFixture::epoch).doesNotHaveDuplicates();
  }

  @Test
  void anInboxDropsAKnownIdOnlyIfItsSenderMayHaveSentItBefore() {
    startWith(b(), store("b")).messages().subscribe(received::add);

    for (String text : List.of("first", "repeat", "reused id")) {
      FakeDelivery delivery = new FakeDelivery(bytes(text), text.equals("repeat"));
      stage.deliver(delivery.delivery, delivery);
      get(delivery.confirmed);
    }

    assertThat(takeTexts(2)).containsExactly("first", "reused id");
  }

  /** Always message 0 of the same stream. */
  private static final class FakeDelivery implements Delivery.Origin, Confirmer {
    final CompletableFuture<Void> confirmed = new CompletableFuture<>();
    final Delivery delivery;

    FakeDelivery(byte[] payload, boolean possiblySeen) {
      delivery =
          new Delivery(this, 0, PackedPayloads.of(payload), false, possiblySeen, Time.NEVER, 0);
    }

    @Override
    public String sender() {
      return "a";
    }

    @Override
    public long epoch() {
      return 1;
    }

    @Override
    public String channel() {
      return "c";
    }

    @Override
    public boolean ordered() {
      return true;
    }

    @Override
    public RetryPolicy retryPolicy() {
      return RetryPolicy.NONE;
    }

    @Override
    public void confirm(Delivery which, int from, int to) {
      confirmed.complete(null);
    }

    @Override
    public void reject(Delivery which, int index, String reason) {
      confirmed.completeExceptionally(new AssertionError(reason));
    }

    @Override
    public void expire(Delivery which, int index) {
      reject(which, index, "expired");
    }

    @Override
    public void onRetry(Delivery which) {
      reject(which, 0, "retried");
    }

    @Override
    public CompletableFuture<Void> recorded() {
      return confirmed;
    }
  }
}
