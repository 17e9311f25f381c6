package dev.tactus.sidecar;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.util.List;
import org.junit.jupiter.api.Test;

class HttpCallsTest extends SidecarPair {
  private static final String NEXT = "/v1/channels/price/next?wait=30s&ordered=false";

  @Test
  void aRequestIsTakenAndAnsweredOverHttp() {
    var call =
        a.post(
            "/v1/peers/nobody+b/channels/price/request", "apple", "Tactus-Header-tenant", "acme");
    SidecarFixture.Reply taken = b.get(NEXT);
    assertThat(
            List.of(
                taken.text(), taken.header("Tactus-Request"), taken.header("Tactus-Header-tenant")))
        .containsExactly("apple", "true", "acme");
    assertThat(
            b.post("/v1/replies/" + taken.header("Tactus-Id"), "42", "Tactus-Header-unit", "cent")
                .join()
                .status())
        .isEqualTo(204);

    SidecarFixture.Reply reply = call.join();
    assertThat(
            List.of(reply.text(), reply.header("Tactus-From"), reply.header("Tactus-Header-unit")))
        .containsExactly("42", "b", "cent");
    assertThat(b.mailbox("leased")).isZero();
  }

  @Test
  void aRejectionAndADeadlineComeBackAsProblems() {
    var call = a.post("/v1/peers/b/channels/price/request", "pear");
    b.post("/v1/rejects/" + b.get(NEXT).header("Tactus-Id"), "sold out");
    assertThat(call.join().status()).isEqualTo(422);
    assertThat(call.join().json().path("detail").asText()).isEqualTo("sold out");
    assertThat(a.post("/v1/peers/b/channels/price/request?deadline=20ms", "").join().status())
        .isEqualTo(504);
    assertThat(a.post("/v1/peers/b+/channels/price/request", "").join().status()).isEqualTo(400);
  }

  @Test
  void aClientThatLeavesWithdrawsItsRequest() throws IOException {
    try (Socket client =
        a.write(
            "POST /v1/peers/b/channels/price/request HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 0\r\n\r\n")) {
      SidecarFixture.until(
          () -> client.isConnected() && a.node().ledger("b").orElseThrow().bytesArrived() > 0);
      assertThat(b.mailbox("waiting")).isEqualTo(1);
    }
    SidecarFixture.until(() -> b.mailbox("waiting") == 0);
    assertThat(b.get("/v1/channels/price/next").status()).isEqualTo(204);
  }
}
