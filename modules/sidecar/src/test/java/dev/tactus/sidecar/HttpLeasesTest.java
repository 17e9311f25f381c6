package dev.tactus.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.Node;
import dev.tactus.sidecar.SidecarFixture.Reply;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Leases that are extended, and streams. */
class HttpLeasesTest extends SidecarPair {
  private static final String NEXT = "/v1/channels/c/next?wait=20s";

  /** A reader of server-sent events. HTTP/1.0 spares it the chunks. */
  private record Events(Socket socket, BufferedReader lines) implements AutoCloseable {
    static Events open(SidecarFixture site, String query) throws IOException {
      Socket socket = site.write("GET /v1/channels/c/stream" + query + " HTTP/1.0\r\n\r\n");
      return new Events(
          socket, new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)));
    }

    /** Returns the next event's data, or null at the end. */
    JsonNode next() throws IOException {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.startsWith("data: ")) {
          return new ObjectMapper().readTree(line.substring("data: ".length()));
        }
      }
      return null;
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }

  private static String text(JsonNode message) {
    return new String(Base64.getDecoder().decode(message.path("base64").asText()), UTF_8);
  }

  private static void ack(SidecarFixture site, JsonNode message) {
    Reply reply = site.post("/v1/acks/" + message.path("id").asText(), "").join();
    assertThat(reply.status()).isEqualTo(204);
  }

  private Reply extend(String id, String query) {
    return b.post("/v1/leases/" + id + query, "").join();
  }

  @Test
  void aConsumerThatNeedsLongerExtendsTheLeaseOfItsWholeBatch() {
    List<CompletableFuture<Void>> sent = List.of(send("c", "1"), send("c", "2"));
    SidecarFixture.until(() -> b.mailbox("waiting") == 2);
    JsonNode taken = b.get("/v1/channels/c/batch?lease=1s").json().path("messages");
    String id = taken.at("/0/id").asText();
    assertThat(extend(id, "?lease=1m").status()).isEqualTo(204);
    assertThat(extend(id, "?lease=1ms").status()).as("it never shortens").isEqualTo(204);

    assertThat(b.get("/v1/channels/c/next?wait=1200ms&ordered=false").status()).isEqualTo(204);
    taken.forEach(message -> ack(b, message));
    sent.forEach(CompletableFuture::join);
    assertThat(b.mailbox("reoffered")).isZero();
    assertThat(extend(id, "").status()).isEqualTo(404);
  }

  @Test
  void aLeaseThatHasEndedIsNotExtended() {
    send("c", "1");
    String id = b.get(NEXT + "&lease=1ms").header("Tactus-Id");
    SidecarFixture.until(() -> b.mailbox("reoffered") == 1);
    assertThat(extend(id, "").json().path("reason").asText()).isEqualTo("lease-ended");
    assertThat(extend(id, "?lease=0s").status()).isEqualTo(400);
  }

  @Test
  void aStreamDeliversInOrderWithNoMoreUnconfirmedThanAsked() throws IOException {
    try (Events events = Events.open(b, "?max=3")) {
      var sent = IntStream.range(0, 50).mapToObj(i -> send("c", "line\n" + i)).toList();
      SidecarFixture.until(() -> b.mailbox("waiting") == 47);
      assertThat(b.mailbox("leased")).isEqualTo(3);
      for (int i = 0; i < 50; i++) {
        JsonNode message = events.next();
        assertThat(text(message)).isEqualTo("line\n" + i);
        assertThat(message.path("redelivered").asBoolean()).isFalse();
        ack(b, message);
      }
      sent.forEach(CompletableFuture::join);
    }
  }

  @Test
  void whatAClosedStreamHeldComesBackAtOnceMarkedAndInOrder() throws IOException {
    List.of("1", "2", "3").forEach(text -> send("c", text));
    try (Events events = Events.open(b, "?lease=1h")) {
      ack(b, events.next());
      events.next();
      events.next();
    }
    JsonNode rest = b.get("/v1/channels/c/batch?wait=20s").json();
    assertThat(rest.path("messages")).map(HttpLeasesTest::text).containsExactly("2", "3");
    assertThat(rest.findValuesAsText("redelivered")).containsOnly("true");
  }

  @Test
  void aStreamEndsWhenItsOldestMessageHasNoVerdictInTime() {
    send("c", "stuck");
    Reply whole = b.get("/v1/channels/c/stream?lease=50ms");
    assertThat(whole.header("Content-Type")).isEqualTo("text/event-stream");
    assertThat(whole.text())
        .matches("data: \\{.*\"c3R1Y2s=\".*}\n\nevent: problem\ndata: \\{.*\"lease-ended\".*}\n\n");
    assertThat(b.get(NEXT).header("Tactus-Redelivered")).isEqualTo("true");
  }

  @Test
  void aDrainEndsAStreamOnceItsMessagesAreConfirmed() throws IOException {
    var settings = SidecarFixture.settings(SidecarFixture.PATIENCE, Duration.ofSeconds(60), 100);
    try (SidecarFixture leaving = SidecarFixture.start(Node.builder("leaving"), settings);
        Events events = Events.open(leaving, "")) {
      CompletableFuture<Void> sent = a.knowing(leaving).node().send("leaving", "c", new byte[1]);
      JsonNode message = events.next();
      CompletableFuture<Void> closed = CompletableFuture.runAsync(leaving::close);
      SidecarFixture.until(() -> leaving.get("/readyz").status() == 503);
      ack(leaving, message);
      assertThat(events.next().path("reason").asText()).isEqualTo("closed");
      assertThat(events.next()).isNull();
      sent.join();
      closed.join();
    }
  }
}
