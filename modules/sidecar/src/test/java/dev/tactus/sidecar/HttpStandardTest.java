package dev.tactus.sidecar;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Node;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** RFC 9110 and 9112, and the limit on connections. In a request, ~ stands for CRLF. */
@Timeout(90)
class HttpStandardTest {
  private static final String SEND =
      "POST /v1/peers/b/channels/%s HTTP/1.1~Host: localhost~Content-Length: 1~~x";

  private static SidecarFixture a;
  private static SidecarFixture b;

  @BeforeAll
  static void start() throws IOException {
    b = SidecarFixture.start("b");
    a = SidecarFixture.start("a").knowing(b);
  }

  @AfterAll
  static void stop() {
    a.close();
    b.close();
  }

  private static Socket halfClose(SidecarFixture site, String request) throws IOException {
    Socket socket = site.write(request.replace("~", "\r\n"));
    socket.shutdownOutput();
    return socket;
  }

  private static String readAll(Socket socket) throws IOException {
    try (socket) {
      return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          200 | GET /v1/status HTTP/1.1~Host: localhost~~
          200 | GET /v1/status HTTP/1.0~~
          200 | GET /v1/status HTTP/1.2~Host: localhost~~
          200 | ~GET /healthz HTTP/1.1~Host:~~
          200 | GET /healthz HTTP/1.1~Host: [fe80::1%25eth0]:80~~
          200 | GET http://localhost HTTP/1.1~Host: localhost~~
          200 | GET /healthz HTTP/1.1~Host: localhost~Upgrade: h2c~Connection: Upgrade~~
          400 | GET /healthz HTTP/1.1~~
          400 | GET /healthz HTTP/1.1~Host: localhost~Host: localhost~~
          400 | GET /healthz HTTP/1.0~Host: localhost~Host: localhost~~
          400 | GET /healthz HTTP/1.1~Host: local host~~
          400 | GET /healthz HTTP/1.1~Host: localhost:http~~
          400 | GET /healthz HTTP/1.1~Host : localhost~~
          400 | GET http://user@localhost/healthz HTTP/1.1~Host: localhost~~
          400 | GET http://localhost/healthz HTTP/1.1~~
          400 | POST /v1/acks/x HTTP/1.1~Host: localhost~Content-Length: 1~Content-Length: 2~~xx
          400 | POST /v1/acks/x HTTP/1.1~Host: localhost~Content-Length: +1~~x
          400 | POST /v1/acks/x HTTP/1.1~Host: localhost~Content-Length: 1~Transfer-Encoding: chunked~~0~~
          400 | POST /v1/acks/x HTTP/1.1~Host: localhost~Transfer-Encoding: chunked~~z~~
          400 | POST /v1/acks/x HTTP/1.1~Host: localhost~Transfer-Encoding:~~
          400 | POST /v1/acks/x HTTP/1.0~Transfer-Encoding: chunked~~0~~
          404 | POST /v1/acks/x HTTP/1.1~Host: localhost~Transfer-Encoding: chunked~~1;a=b~x~0~Sum: 1~~
          405 | HEAD /v1/channels/c/stream HTTP/1.1~Host: localhost~~
          501 | BREW /healthz HTTP/1.1~Host: localhost~~
          501 | get /healthz HTTP/1.1~Host: localhost~~
          505 | GET /healthz HTTP/2.0~Host: localhost~~
          """)
  void aRequestGetsTheStatusThatTheStandardNames(int status, String request) throws IOException {
    assertThat(readAll(halfClose(a, request))).startsWith("HTTP/1.1 " + status);
  }

  @Test
  void headAnswersAsGetDoesWithoutTheBody() throws IOException {
    for (String path : List.of("/metrics", "/v1/status", "/v1/peers", "/")) {
      assertThat(readAll(halfClose(a, "HEAD " + path + " HTTP/1.1~Host: localhost~~")))
          .startsWith("HTTP/1.1 200")
          .containsPattern("Content-Length: [1-9]")
          .endsWith("\r\n\r\n");
    }
    assertThat(a.post("/metrics", "").join().header("Allow")).isEqualTo("GET, HEAD");
  }

  @Test
  void aClientThatHalfClosesGetsEachAnswerHoweverLate() throws IOException {
    Socket client = halfClose(a, SEND.formatted("late") + "GET /healthz HTTP/1.1~Host: a~~");
    SidecarFixture.Reply taken = b.get("/v1/channels/late/next?wait=20s");
    b.ack(taken);
    assertThat(readAll(client)).containsSubsequence("200 OK", "{\"status\":200}", "200 OK", "ok");

    client = halfClose(a, SEND.formatted("late"));
    assertThat(client.getInputStream().readNBytes(12)).asString().isEqualTo("HTTP/1.1 100");
    b.ack(b.get("/v1/channels/late/next?wait=20s"));
    assertThat(readAll(client)).endsWith("{\"status\":200}");
  }

  @Test
  void aPollThatHalfClosesGetsWhatIsThere() throws IOException {
    a.node().send("b", "there", "hello".getBytes(StandardCharsets.UTF_8));
    SidecarFixture.until(() -> b.mailbox("waiting") == 1);
    assertThat(readAll(halfClose(b, "GET /v1/channels/there/next?wait=1h HTTP/1.0~~")))
        .endsWith("hello");
  }

  @Test
  void aBodyThatIsCutShortIsNotSent() throws IOException {
    assertThat(readAll(halfClose(a, SEND.formatted("cut").replace("Length: 1", "Length: 2"))))
        .isEmpty();
    a.node().send("b", "cut", "whole".getBytes(StandardCharsets.UTF_8));
    assertThat(b.get("/v1/channels/cut/next?wait=20s").text()).isEqualTo("whole");
  }

  @Test
  void probesAndMetricsAnswerAtTheLimitAmidACrowd() throws IOException {
    var settings = SidecarFixture.settings(SidecarFixture.PATIENCE, Duration.ZERO, 1);
    List<Socket> sockets = new ArrayList<>();
    try (SidecarFixture full = SidecarFixture.start(Node.builder("full"), settings)) {
      sockets.add(full.write("GET /v1/channels/c/next?wait=1h HTTP/1.0\r\n\r\n"));
      for (int i = 0; i < 100; i++) {
        sockets.add(full.write(""));
      }
      for (String path : List.of("/healthz", "/readyz", "/metrics")) {
        assertThat(full.exchange("GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n"))
            .startsWith("HTTP/1.1 200")
            .contains("Connection: close");
      }
      assertThat(full.get("/v1/peers").status()).isEqualTo(503);
    } finally {
      for (Socket socket : sockets) {
        socket.close();
      }
    }
  }

  @Test
  void aClientThatMayBeGoneMakesWayAtTheLimit() throws IOException {
    var settings = SidecarFixture.settings(SidecarFixture.PATIENCE, Duration.ZERO, 1);
    try (SidecarFixture nobody = SidecarFixture.start("b");
        SidecarFixture full =
            SidecarFixture.start(Node.builder("full"), settings).knowing(nobody)) {
      Socket waiting = halfClose(full, SEND.formatted("c").replace("1.1", "1.0"));
      SidecarFixture.until(() -> nobody.mailbox("waiting") == 1);
      assertThat(full.get("/v1/peers").status()).isEqualTo(200);
      assertThat(readAll(waiting)).isEmpty();
      full.node().removePeer("b");
    }
  }
}
