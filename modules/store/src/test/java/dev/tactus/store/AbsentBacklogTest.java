package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Node;
import dev.tactus.SendException.Reason;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** A hub stores much for devices that are switched off, and still serves those that are on. */
class AbsentBacklogTest extends StoreFixture {
  private static final int UPDATE_BYTES = 100_000;

  private final String silent = "127.0.0.1:" + freePort();

  @Test
  void theirBacklogsLeaveRoomOnDiskInBothDirections() {
    Store store = Store.builder(temp).maxBytes(1 << 20).build();
    Node b = listen(b());
    Node hub = listen(a().maxMessageBytes(1 << 14).store(store));
    get(hub.send("b", "c", bytes("up")));
    byte[] message = new byte[10_000];

    for (int i = 0; i < 30; i++) {
      hub.addPeer("device " + i, silent);
      int stored = 0;
      while (stored < 200 && isStored(hub.trySend("device " + i, "c", message, STORED))) {
        stored++;
      }
    }

    assertThat(store.status().usedBytes()).isBetween(900_000L, 15L << 16);
    get(hub.trySend("b", "c", message));
    get(b.send("a", "c", message));
  }

  @Test
  void theirLargeMessagesLeaveRoomToReadThoseOfALivePeer() {
    Node hub = hubWithUpdatesForTheAbsent();

    CompletableFuture<Void> send = hub.send("b", "c", new byte[UPDATE_BYTES]);
    listen(b());

    get(send);
  }

  @Test
  void aSendThatWaitsOnDiskFailsWhenItsPeerIsRemoved() {
    Node hub = hubWithUpdatesForTheAbsent();
    CompletableFuture<Void> send = hub.send("b", "c", new byte[UPDATE_BYTES]);
    get(hub.send("b", "other", bytes("behind it"), STORED));

    hub.removePeer("b");

    assertThat(failure(send).reason()).isEqualTo(Reason.UNKNOWN_PEER);
  }

  private Node hubWithUpdatesForTheAbsent() {
    Node hub = start(a().maxNodeBytes(2 << 20).store(store("a")));
    for (int i = 0; i < 30; i++) {
      hub.addPeer("device " + i, silent);
      get(hub.send("device " + i, "c", new byte[UPDATE_BYTES], STORED));
    }
    return hub;
  }

  private static boolean isStored(CompletableFuture<Void> send) {
    return get(send.handle((done, failure) -> failure == null));
  }
}
