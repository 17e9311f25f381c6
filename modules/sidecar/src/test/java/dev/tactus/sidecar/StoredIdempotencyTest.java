package dev.tactus.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.PendingMessage;
import dev.tactus.sidecar.SidecarFixture.Reply;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** With a store, an Idempotency-Key holds through a restart. The peer b rejects the text "bad". */
@Timeout(90)
class StoredIdempotencyTest {
  private static final String SEND = "/v1/peers/b/channels/";
  private static final String BATCH =
      "{\"messages\": [{\"text\": \"1\"}, {\"text\": \"2\"}, {\"text\": \"3\"}]}";

  @TempDir Path temp;
  private final List<String> handled = new CopyOnWriteArrayList<>();
  private SidecarFixture b;
  private DatagramSocket silent;

  @BeforeEach
  void start() throws IOException {
    silent = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    b = SidecarFixture.start("b");
    b.node().messages().on("c").subscribeConfirmingLater(this::handle);
  }

  @AfterEach
  void stop() {
    b.close();
    silent.close();
  }

  private void handle(PendingMessage message) {
    String text = new String(message.payload(), UTF_8);
    handled.add(text);
    if (text.equals("bad")) {
      message.reject("no such account");
    } else {
      message.confirm();
    }
  }

  private SidecarFixture startA() throws IOException {
    return StoreRoutesTest.durable("a", temp).knowing(b);
  }

  private static CompletableFuture<Reply> post(SidecarFixture a, String path, String text) {
    return a.post(SEND + path, text, "Idempotency-Key", "key of " + text);
  }

  private static void awaitEmptyOutbox(SidecarFixture a) {
    SidecarFixture.until(() -> a.get("/v1/store").json().path("outboxMessages").asInt() == 0);
  }

  private void postEachKind() throws IOException {
    try (SidecarFixture a = startA()) {
      assertThat(post(a, "c", "confirmed").join().status()).isEqualTo(200);
      assertThat(post(a, "c?wait=stored", "stored").join().status()).isEqualTo(202);
      assertThat(post(a, "c/batch", BATCH).join().status()).isEqualTo(200);
      assertThat(post(a, "c", "bad").join().status()).isEqualTo(422);
      awaitEmptyOutbox(a);
    }
    try (SidecarFixture a = StoreRoutesTest.durable("a", temp)) {
      a.node().addPeer("b", "127.0.0.1:" + silent.getLocalPort());
      post(a, "c", "waiting");
      SidecarFixture.until(() -> a.get("/v1/store").json().path("outboxMessages").asInt() == 1);
    }
    handled.clear();
  }

  private void assertRepeatsSendNothing() throws IOException {
    try (SidecarFixture a = StoreRoutesTest.durable("a", temp)) {
      CompletableFuture<Reply> waiting = post(a, "c", "waiting");
      assertThat(post(a, "c?wait=stored", "confirmed").join().status()).isEqualTo(200);
      assertThat(post(a, "c", "confirmed").join().status()).isEqualTo(200);
      assertThat(post(a, "c", "stored").join().status()).isEqualTo(202);
      assertThat(post(a, "c/batch", BATCH).join().json().findValuesAsText("status"))
          .containsExactly("200", "200", "200");
      assertThat(post(a, "c", "bad").join().json().path("detail").asText())
          .contains("no such account");
      Reply reused = a.post(SEND + "c", "other", "Idempotency-Key", "key of confirmed").join();
      assertThat(reused.json().path("reason").asText()).isEqualTo("key-reused");

      assertThat(waiting).isNotDone();
      a.knowing(b);
      assertThat(waiting.join().status()).isEqualTo(200);
      awaitEmptyOutbox(a);
    }
    assertThat(handled).containsExactly("waiting");
  }

  @Test
  void aRepeatGetsTheFirstAnswerOrWaitsForIt() throws IOException {
    postEachKind();
    assertRepeatsSendNothing();
  }

  /** The sample was written by {@link #postEachKind} in format 3, and is never written again. */
  @Test
  void theKeysOfFormatThreeHoldForGood() throws IOException {
    try (InputStream sample = getClass().getResourceAsStream("/format-3.db")) {
      Files.copy(sample, temp.resolve("messages.db"));
    }
    assertRepeatsSendNothing();
  }

  @Test
  void aRepeatSendsWhatACrashKeptOutOfTheStore() throws Exception {
    try (SidecarFixture a = startA()) {
      post(a, "c/batch?wait=stored", BATCH).join();
      awaitEmptyOutbox(a);
    }
    // As if the process had died before the commit of the last message.
    try (Connection sql =
        DriverManager.getConnection("jdbc:sqlite:" + temp.resolve("messages.db"))) {
      sql.createStatement().executeUpdate("DELETE FROM ended_keys WHERE id = 3");
    }
    handled.clear();
    try (SidecarFixture a = startA()) {
      assertThat(post(a, "c/batch?wait=stored", BATCH).join().status()).isEqualTo(202);
      awaitEmptyOutbox(a);
    }
    assertThat(handled).containsExactly("3");
  }

  @Test
  void aRepeatOfWhatSurelyWasNotDeliveredIsSent() throws IOException {
    try (SidecarFixture a = StoreRoutesTest.durable("a", temp)) {
      a.node().addPeer("b", "127.0.0.1:" + silent.getLocalPort());
      assertThat(post(a, "c?deadline=200ms", "late").join().status()).isEqualTo(504);
    }
    try (SidecarFixture a = startA()) {
      assertThat(post(a, "c", "late").join().status()).isEqualTo(200);
    }
    assertThat(handled).containsExactly("late");
  }
}
