package dev.tactus.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.Node;
import dev.tactus.sidecar.SidecarFixture.Reply;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HttpDeliveryTest extends SidecarPair {
  private static final String TO_B = "/v1/peers/b/channels/c";
  private static final String NEXT = "/v1/channels/c/next?wait=20s";

  @Test
  void aPostThroughHeavyLossReturnsOnlyAfterTheFarApplicationsAck() {
    lose(20);
    byte[] body = new byte[100_000];
    new Random(SEED).nextBytes(body);
    CompletableFuture<Reply> sent = a.call("POST", TO_B, body);

    Reply taken = b.get(NEXT);
    assertThat(taken.raw().body()).isEqualTo(body);
    assertThat(taken.header("Tactus-From")).isEqualTo("a");
    assertThat(taken.header("Tactus-Redelivered")).isEqualTo("false");
    assertThat(b.get("/v1/channels/c/next?wait=500ms").status()).isEqualTo(204);
    assertThat(sent).isNotDone();

    assertThat(b.ack(taken).status()).isEqualTo(204);
    assertThat(sent.join().status()).isEqualTo(200);
    assertThat(b.ack(taken).status()).as("a repeated ack").isEqualTo(204);
  }

  @Test
  void whatADeadConsumerTookIsOfferedAgainMarkedAndBeforeTheRest() {
    List<CompletableFuture<Void>> sent = List.of(send("c", "1"), send("c", "2"), send("c", "3"));
    Reply lost = b.get(NEXT + "&lease=200ms");

    Reply again = b.get(NEXT);
    assertThat(again.text()).isEqualTo("1");
    assertThat(again.header("Tactus-Id")).isEqualTo(lost.header("Tactus-Id"));
    assertThat(again.header("Tactus-Redelivered")).isEqualTo("true");
    b.ack(again);
    for (String text : List.of("2", "3")) {
      Reply next = b.get(NEXT);
      assertThat(next.text()).isEqualTo(text);
      assertThat(next.header("Tactus-Redelivered")).isEqualTo("false");
      b.ack(next);
    }
    sent.forEach(CompletableFuture::join);
  }

  @Test
  void anAckAfterTheLeaseStillCounts() {
    CompletableFuture<Void> sent = send("c", "late");
    Reply taken = b.get(NEXT + "&lease=1ms");
    SidecarFixture.until(() -> b.mailbox("reoffered") == 1);
    assertThat(b.ack(taken).status()).isEqualTo(204);
    sent.join();
    assertThat(b.get("/v1/channels/c/next").status()).isEqualTo(204);
  }

  @Test
  void consumersThatGiveUpOrderWorkInParallel() {
    send("c", "1");
    send("c", "2");
    assertThat(b.get(NEXT).text()).isEqualTo("1");
    assertThat(b.get(NEXT + "&ordered=false").text()).isEqualTo("2");
  }

  @Test
  void aConsumerThatLeavesWhileWaitingTakesNothing() throws Exception {
    try (Socket gone = b.write("GET " + NEXT + " HTTP/1.1\r\nHost: localhost\r\n\r\n")) {
      gone.shutdownOutput();
      assertThat(gone.getInputStream().readAllBytes()).asString().startsWith("HTTP/1.1 204");
    }
    send("c", "kept");
    assertThat(b.get(NEXT).header("Tactus-Redelivered")).isEqualTo("false");
  }

  @Test
  void aMessageWhoseDeadlinePassedIsNotOffered() {
    CompletableFuture<Reply> late = a.post(TO_B + "?deadline=700ms", "stale");
    assertThat(late.join().status()).isEqualTo(504);
    SidecarFixture.until(() -> b.mailbox("waiting") == 0);
    send("c", "fresh");
    assertThat(b.get(NEXT).text()).isEqualTo("fresh");
  }

  @Test
  void aRejectionReachesTheSenderWithItsReason() {
    CompletableFuture<Reply> sent = a.post(TO_B, "x");
    b.post("/v1/rejects/" + b.get(NEXT).header("Tactus-Id"), "no such account").join();
    assertThat(sent.join().status()).isEqualTo(422);
    assertThat(sent.join().json().path("detail").asText()).contains("no such account");
  }

  @Test
  void batchesAreSentTakenAndConfirmed() {
    CompletableFuture<Reply> sent =
        a.post(TO_B + "/batch", "{\"messages\": [{\"text\": \"é\"}, {\"base64\": \"AP8=\"}]}");
    SidecarFixture.until(() -> b.mailbox("waiting") == 2);
    JsonNode taken = b.get("/v1/channels/c/batch").json().path("messages");
    assertThat(taken.findValuesAsText("base64")).containsExactly("w6k=", "AP8=");

    String ids = "{\"ids\": [%s, %s, \"x\"]}".formatted(taken.at("/0/id"), taken.at("/1/id"));
    assertThat(b.post("/v1/acks", ids).join().text()).isEqualTo("{\"unknown\":[\"x\"]}");
    assertThat(sent.join().status()).isEqualTo(200);
    assertThat(sent.join().json().findValuesAsText("status")).containsExactly("200", "200");
  }

  @Test
  void whatIsLeftOfABatchComesBackInOrder() {
    IntStream.range(0, 4).forEach(i -> send("c", "" + i));
    SidecarFixture.until(() -> b.mailbox("waiting") == 4);
    JsonNode taken = b.get("/v1/channels/c/batch?max=3&lease=100ms").json().path("messages");
    b.post("/v1/acks/" + taken.at("/1/id").asText(), "").join();

    JsonNode rest = b.get("/v1/channels/c/batch?wait=20s").json();
    assertThat(rest.findValuesAsText("base64")).containsExactly("MA==", "Mg==", "Mw==");
    assertThat(rest.findValuesAsText("redelivered")).containsExactly("true", "true", "false");
  }

  @Test
  void aRetriedPostIsSentOnce() {
    CompletableFuture<Reply> first = a.post(TO_B, "pay", "Idempotency-Key", "k");
    Reply taken = b.get(NEXT);
    CompletableFuture<Reply> during = a.post(TO_B, "pay", "Idempotency-Key", "k");
    assertThat(a.post(TO_B, "other", "Idempotency-Key", "k").join().status()).isEqualTo(422);
    b.ack(taken);
    assertThat(first.join().status()).isEqualTo(200);
    assertThat(during.join().status()).isEqualTo(200);
    assertThat(a.post(TO_B, "pay", "Idempotency-Key", "k").join().status()).isEqualTo(200);
    assertThat(b.node().ledger("a").orElseThrow().messagesDelivered()).isEqualTo(1);
  }

  @Test
  void peersComeAndGoAndARefusedKeyMayBeUsedAgain() throws Exception {
    String toLate = TO_B.replace("/peers/b/", "/peers/late/");
    try (SidecarFixture late = SidecarFixture.start("late")) {
      assertThat(a.post(toLate, "x", "Idempotency-Key", "k").join().status()).isEqualTo(404);
      byte[] address = ("{\"address\": \"" + late.udp() + "\"}").getBytes(UTF_8);
      assertThat(a.call("PUT", "/v1/peers/late", address).join().status()).isEqualTo(204);

      CompletableFuture<Reply> sent = a.post(toLate, "x", "Idempotency-Key", "k");
      late.ack(late.get(NEXT));
      assertThat(sent.join().status()).isEqualTo(200);
      assertThat(a.get("/v1/peers").json().at("/peers/late/messagesConfirmed").asInt()).isOne();
    }

    // It has stopped first, since a live peer may call in again as soon as it is removed.
    assertThat(a.call("DELETE", "/v1/peers/late", new byte[0]).join().status()).isEqualTo(204);
    assertThat(a.post(toLate, "y").join().status()).isEqualTo(404);
  }

  @Test
  void oddNamesSurvivePathsAndHeaders() throws Exception {
    try (SidecarFixture odd = SidecarFixture.start("zürich 1%").knowing(b)) {
      CompletableFuture<Reply> sent = odd.post("/v1/peers/b/channels/a%20%C3%A9%3F", "");
      Reply taken = b.get("/v1/channels/a%20%C3%A9%3F/next?wait=20s");
      assertThat(taken.header("Tactus-From")).isEqualTo("z%C3%BCrich%201%25");
      b.ack(taken);
      assertThat(sent.join().status()).isEqualTo(200);
    }
  }

  @Test
  void aDrainFinishesOpenSendsAndRefusesNewOnes() throws Exception {
    var settings = SidecarFixture.settings(SidecarFixture.PATIENCE, Duration.ofSeconds(60), 100);
    try (SidecarFixture leaving =
        SidecarFixture.start(Node.builder("leaving"), settings).knowing(b)) {
      CompletableFuture<Reply> open = leaving.post(TO_B, "last");
      Reply taken = b.get(NEXT);
      CompletableFuture<Void> closed = CompletableFuture.runAsync(leaving::close);
      SidecarFixture.until(() -> leaving.get("/readyz").status() == 503);
      assertThat(leaving.post(TO_B, "too late").join().status()).isEqualTo(503);
      assertThat(leaving.get("/healthz").status()).isEqualTo(200);

      b.ack(taken);
      assertThat(open.join().status()).isEqualTo(200);
      closed.join();
    }
  }

  @Test
  void whatADrainCannotFinishIsReported() {
    CompletableFuture<Reply> open = a.post(TO_B, "never taken");
    SidecarFixture.until(() -> b.mailbox("waiting") == 1);
    a.sidecar().close();
    assertThat(open.join().status()).isEqualTo(503);
    assertThat(open.join().json().path("mayHaveBeenDelivered").asBoolean()).isTrue();
  }

  @Test
  void aRetryOfAReplacedPostDoesNotReplaceTheNewerOne() throws Exception {
    String path = "/v1/peers/away/channels/position?replacing=gps";
    try (DatagramSocket silent = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"))) {
      byte[] address =
          ("{\"address\": \"127.0.0.1:" + silent.getLocalPort() + "\"}").getBytes(UTF_8);
      a.call("PUT", "/v1/peers/away", address).join();
      CompletableFuture<Reply> older = a.post(path, "older", "Idempotency-Key", "k");
      SidecarFixture.until(
          () -> a.get("/v1/peers").json().at("/peers/away/messagesUnconfirmed").asInt() == 1);
      CompletableFuture<Reply> newer = a.post(path, "newer");
      assertThat(older.join().status()).isEqualTo(409);

      CompletableFuture<Reply> retry = a.post(path, "older", "Idempotency-Key", "k");
      CompletableFuture.anyOf(retry, newer).join();
      assertThat(newer).isNotDone();
      assertThat(retry.join().status()).isEqualTo(409);
      a.call("DELETE", "/v1/peers/away", new byte[0]).join();
    }
  }

  @Test
  void aKeyThatIsNotUtf8IsRefusedAndNotTakenForAnother() {
    Reply refused = a.post(TO_B + "?deadline=1ms&replacing=caf%E9", "x").join();
    assertThat(refused.status()).isEqualTo(400);
    assertThat(refused.text()).contains("the query is not UTF-8 at 'caf%E9'");
  }

  @Test
  void aNewerPostReplacesOneThatNoConsumerHasTaken() {
    String path = "/v1/peers/b/channels/position?replacing=gps";
    CompletableFuture<SidecarFixture.Reply> older = a.post(path, "older");
    SidecarFixture.until(() -> b.mailbox("waiting") == 1);
    CompletableFuture<SidecarFixture.Reply> newer = a.post(path, "newer");
    assertThat(older.join().status()).isEqualTo(409);
    assertThat(older.join().json().path("reason").asText()).isEqualTo("replaced");

    SidecarFixture.until(() -> b.node().ledger("a").orElseThrow().messagesDelivered() == 2);
    SidecarFixture.Reply taken = b.get("/v1/channels/position/next?wait=30s");
    assertThat(taken.text()).isEqualTo("newer");
    b.ack(taken);
    assertThat(newer.join().status()).isEqualTo(200);
  }
}
