package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.SendException.Reason;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the hub b knows after a restart of the peers that had called in. */
class UnlistedPeersTest extends StoreFixture {
  private Store store;
  private Node hub;

  private void restart(NodeBuilder builder) {
    if (hub != null) {
      hub.close(Duration.ZERO);
    }
    store = store("b");
    hub = start(builder.store(store));
  }

  private void callOnce(String name) {
    try (Node device = start(Node.builder(name).peer("b", addressOfB))) {
      get(device.send("b", "hello", bytes("")));
    }
  }

  private List<String> accepted(String... peers) {
    return Stream.of(peers)
        .filter(peer -> get(hub.send(peer, "c", bytes(""), STORED).handle((ok, e) -> e == null)))
        .toList();
  }

  @Test
  void aMessageIsStoredForOneUntilItCallsAgain() {
    restart(b());
    callOnce("a");
    restart(b());
    restart(b());

    get(hub.send("a", "c", bytes("stored"), STORED));
    assertThat(failure(hub.send("a", "c", bytes("no"))).reason()).isEqualTo(Reason.UNKNOWN_PEER);
    listen(a());

    assertThat(takeTexts(1)).containsExactly("stored");
  }

  /** The sample is b's store after a had called in. It is never written again. */
  @Test
  void theNamesOfFormatThreeOpenForGood() throws IOException {
    Path folder = Files.createDirectories(temp.resolve("b"));
    try (InputStream sample = getClass().getResourceAsStream("/format-3-unlisted-peers.db")) {
      Files.copy(sample, folder.resolve("messages.db"));
    }
    restart(b());

    assertThat(accepted("a", "mistyped")).containsExactly("a");
  }

  @Test
  void noneIsExpectedThatWasListedRemovedOrDiscarded() {
    restart(b().peer("listed", "127.0.0.1:" + freePort()));
    List.of("listed", "later", "removed", "discarded", "kept").forEach(this::callOnce);
    hub.removePeer("removed");
    restart(b().peer("later", "127.0.0.1:" + freePort()));
    get(store.discardOutbox("discarded"));
    restart(b());

    assertThat(accepted("listed", "later", "removed", "discarded", "kept", "mistyped"))
        .containsExactly("kept");
  }

  @Test
  void theLongestAbsentMakesWayAtTheLimitOnPeers() {
    restart(b().maxPeers(2));
    List.of("first", "second").forEach(this::callOnce);
    restart(b().maxPeers(2));
    List.of("first", "third").forEach(this::callOnce);
    restart(b().maxPeers(2));

    assertThat(accepted("first", "second", "third")).containsExactly("first", "third");
  }
}
