package dev.tactus.sidecar;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Node;
import dev.tactus.sidecar.SidecarFixture.Reply;
import dev.tactus.sidecar.core.Credentials;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpRefusalTest extends SidecarPair {
  private static final String TO_B = "/v1/peers/b/channels/c";
  private static final String TOKEN = "0123456789abcdef";

  private static void assertProblem(Reply reply, int status, String cause) {
    assertThat(reply.status()).as(reply.text()).isEqualTo(status);
    assertThat(reply.header("Content-Type")).isEqualTo("application/problem+json");
    assertThat(reply.json().path("status").asInt()).isEqualTo(status);
    assertThat(reply.json().path("detail").asText()).contains(cause);
  }

  /** Returns the status line of the first response. */
  private static String head(SidecarFixture site, String request) throws IOException {
    try (Socket socket = site.write(request)) {
      var in = new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8);
      return new BufferedReader(in).readLine();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          POST | /v1/peers/nobody/channels/c           |                   | 404 | nobody
          POST | /v1/peers/b/channels/c?deadline=soon  |                   | 400 | soon
          POST | /v1/peers/b/channels/c?deadline=100ms |                   | 504 | deadline
          POST | /v1/peers/b/channels/c?dedline=1s     |                   | 400 | takes deadline
          POST | /v1/peers/b/channels/a%2Fb            |                   | 400 | may not hold /
          POST | /v1/peers/b/channels/%FF              |                   | 400 | not UTF-8
          POST | /v1/peers/b/channels/c/batch          | {"messages": [1]} | 400 | messages[0]
          POST | /v1/peers/b/channels/c/batch          | hello             | 400 | not JSON
          POST | /v1/acks                              |                   | 400 | ids
          POST | /v1/acks/x                            |                   | 404 | no message
          GET  | /v1/channels/a+b/next                 |                   | 400 | may not hold
          GET  | /v1/channels/c/next?wait=10           |                   | 400 | such as 10ms
          GET  | /v1/channels/c/batch?max=0            |                   | 400 | from 1 to 1000
          HEAD | /v1/channels/c/next                   |                   | 405 |
          PUT  | /v1/peers/c                           | {"address": "x"}  | 400 | host:port
          GET  | /v2                                   |                   | 404 | openapi
          """)
  void aFailureNamesItsCause(String method, String path, String body, int status, String cause) {
    byte[] bytes = body == null ? new byte[0] : body.getBytes(StandardCharsets.UTF_8);
    Reply reply = a.call(method, path, bytes).join();
    if (cause == null) {
      assertThat(reply.status()).isEqualTo(status);
    } else {
      assertProblem(reply, status, cause);
    }
  }

  @Test
  void anOversizedBodyAndAFullQueueAreRefused() throws Exception {
    try (SidecarFixture small =
        SidecarFixture.start("s", n -> n.maxMessageBytes(20_000).maxPeerBytes(1 << 16))) {
      small.knowing(b);
      assertProblem(small.call("POST", TO_B, new byte[2_000_000]).join(), 413, "20000");
      String chunked =
          "POST %s HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n"
              .formatted(TO_B, 20_001, "x".repeat(20_001));
      assertThat(head(small, chunked)).contains("413");

      small.call("POST", TO_B, new byte[20_000]);
      SidecarFixture.until(() -> b.mailbox("waiting") == 1);
      assertProblem(small.call("POST", TO_B, new byte[20_000]).join(), 429, "limit");
      small.node().removePeer("b");
    }
  }

  @Test
  void aBatchStopsAtItsFirstRefusalSoThatTheOrderHolds() throws Exception {
    try (SidecarFixture small = SidecarFixture.start("s", n -> n.maxMessageBytes(5)).knowing(b)) {
      String batch = "{\"messages\": [{\"text\": \"too large\"}, {\"text\": \"fits\"}]}";
      Reply reply = small.post(TO_B + "/batch", batch).join();
      assertThat(reply.status()).isEqualTo(207);
      assertThat(reply.json().at("/results/0/status").asInt()).isEqualTo(413);
      assertThat(reply.json().at("/results/1/detail").asText()).startsWith("not sent");
    }
  }

  @Test
  void aTokenGuardsAllButTheProbesAndThePage() {
    a.sidecar().setCredentials(new Credentials(TOKEN, null));
    assertProblem(a.post(TO_B, "x").join(), 401, "Authorization: Bearer");
    assertProblem(a.get("/metrics", "Authorization", "Bearer " + TOKEN + "0"), 401, "wrong");
    assertThat(a.get("/metrics", "Authorization", "bearer " + TOKEN).status()).isEqualTo(200);
    assertThat(a.get("/readyz").status()).isEqualTo(200);
    assertThat(a.get("/").status()).isEqualTo(200);
  }

  @Test
  void aPageOfAnotherOriginCanNeitherSendNorTake() throws Exception {
    String next = "/v1/channels/c/next";
    assertProblem(a.post(TO_B, "x", "Origin", "http://other.test").join(), 403, "origins");
    assertProblem(a.post(TO_B, "x", "Origin", "null").join(), 403, "origins");
    assertProblem(a.get(next, "Origin", "http://127.0.0.1:1"), 403, "origins");
    assertProblem(a.get(next, "Sec-Fetch-Site", "same-site"), 403, "origins");
    assertProblem(a.get(next, "Referer", "http://other.test/"), 403, "origins");
    String get = "GET " + next + " HTTP/1.1\r\nHost: %s\r\n\r\n";
    assertThat(head(a, get.formatted("127.0.0.1.other.test"))).contains("403");
    assertThat(head(a, get.formatted("[::1]:7480"))).contains("204");
    assertThat(a.get(next, "Origin", a.url(), "Sec-Fetch-Site", "same-origin").status())
        .isEqualTo(204);
  }

  @Test
  void hugeHeadsAndNonsenseAreRefused() throws Exception {
    assertThat(head(a, "GET /" + "x".repeat(9000) + " HTTP/1.1\r\n\r\n")).contains("414");
    assertThat(head(a, "GET / HTTP/1.1\r\nX: " + "x".repeat(33_000) + "\r\n\r\n")).contains("431");
    assertThat(head(a, "hello\r\n\r\n")).contains("400");
  }

  @Test
  void pipelinedRequestsAreAnsweredInOrder() throws Exception {
    String answers =
        a.exchange(
            "GET /v1/channels/c/next?wait=50ms HTTP/1.1\r\nHost: localhost\r\n\r\n"
                + "GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n");
    assertThat(answers).containsSubsequence("204", "200", "ok");
  }

  @Test
  void aClientThatAsksFirstIsToldToGoOn() throws Exception {
    String asking = " HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: ";
    assertThat(head(a, "POST " + TO_B + asking + "5\r\n\r\n")).contains("100");
    assertThat(head(a, "POST " + TO_B + asking + "5000000000\r\n\r\n")).contains("413");
  }

  @Test
  void aBodyInAnotherTransferCodingIsNeverTakenForTheMessage() throws Exception {
    String post =
        "POST " + TO_B + "?deadline=1s HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: ";
    String body = "\r\n\r\n1\r\nx\r\n0\r\n\r\n";
    assertThat(head(a, post + "identity" + body)).contains("400");
    assertThat(head(a, post + "gzip, chunked" + body)).contains("501");
    try (Socket chunked =
        a.write(post.replace("1s", "20s") + "Chunked\r\n\r\n1\r\ny\r\n0\r\n\r\n")) {
      assertThat(b.get("/v1/channels/c/next?wait=20s").text()).isEqualTo("y");
    }
  }

  @Test
  void aWholeUrlNamesItsOwnHostAndEachAnswerHasADate() throws Exception {
    String rest = "/v1/peers HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
    assertThat(a.exchange("GET " + a.url() + rest))
        .startsWith("HTTP/1.1 200")
        .containsPattern("Date: .* GMT");
    assertThat(head(a, "GET http://elsewhere.test" + rest)).contains("403");
  }

  @Test
  void anInterimAnswerDoesNotShiftWhichAnswerHasNoBody() throws Exception {
    String asking = "POST /v1/acks/x HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\n";
    String then = "HEAD /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
    assertThat(a.exchange(asking + "Content-Length: 1\r\n\r\nx" + then))
        .contains("unknown-id")
        .endsWith("\r\n\r\n");
  }

  @Test
  void slowClientsAreDroppedButPooledConnectionsStay() throws Exception {
    var settings = SidecarFixture.settings(Duration.ofMillis(300), Duration.ZERO, 10);
    try (SidecarFixture strict = SidecarFixture.start(Node.builder("s"), settings);
        Socket pooled = strict.write("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")) {
      assertThat(strict.exchange("GET / HTT")).isEmpty();
      String half = "POST " + TO_B + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\nabc";
      assertThat(head(strict, half)).contains("408");

      pooled
          .getOutputStream()
          .write(
              "GET /openapi.yaml HTTP/1.1\r\nHost: localhost\r\n\r\n"
                  .getBytes(StandardCharsets.UTF_8));
      var lines =
          new BufferedReader(
              new InputStreamReader(pooled.getInputStream(), StandardCharsets.UTF_8));
      assertThat(lines.lines().anyMatch(line -> line.startsWith("components:"))).isTrue();
    }
  }

  @Test
  void atTheLimitAnIdleConnectionMakesWayAndABusyOneDoesNot() throws Exception {
    var settings = SidecarFixture.settings(SidecarFixture.PATIENCE, Duration.ZERO, 1);
    try (SidecarFixture strict = SidecarFixture.start(Node.builder("s"), settings);
        Socket idle = strict.write("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")) {
      assertThat(idle.getInputStream().read()).isEqualTo('H');
      String wait = "GET /v1/channels/c/next?wait=60s HTTP/1.1\r\nHost: localhost\r\n\r\n";
      try (Socket busy = strict.write(wait)) {
        assertThat(idle.getInputStream().readAllBytes()).asString().endsWith("ok\n");
        assertProblem(strict.get("/v1/status"), 503, "limit of 1 connections");
      }
    }
  }
}
