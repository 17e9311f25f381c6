package dev.tactus.sidecar;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.SendOptions;
import org.junit.jupiter.api.Test;

class HttpHeadersTest extends SidecarPair {
  private static final String SEND = "/v1/peers/b/channels/c";

  @Test
  void aHeaderKeepsItsTextInBothDirections() {
    a.post(SEND, "hi", "tactus-header-Note", "a+b,c=%C3%A9%0D%0A", "Other", "not passed on");
    SidecarFixture.Reply taken = b.get("/v1/channels/c/next?wait=30s");
    assertThat(taken.header("Tactus-Header-Note")).isEqualTo("a+b,c=%C3%A9%0D%0A");
    assertThat(taken.header("Tactus-Header-Other")).isNull();
    b.ack(taken);

    a.node()
        .send("b", "c", new byte[0], SendOptions.DEFAULT.withHeader("x", " 1% \r\nSet-Cookie: a "));
    taken = b.get("/v1/channels/c/next?wait=30s");
    assertThat(taken.header("Tactus-Header-x")).isEqualTo("%201%25 %0D%0ASet-Cookie: a%20");
    assertThat(taken.header("Set-Cookie")).isNull();
  }

  @Test
  void theEntriesOfABatchAddTheirOwnToThoseOfTheRequest() {
    a.post(
        SEND + "/batch",
        "{\"messages\": [{\"text\": \"1\", \"headers\": {\"own\": \"é\"}}, {\"text\": \"2\"}]}",
        "Tactus-Header-all",
        "%C3%A4");
    SidecarFixture.until(() -> b.mailbox("waiting") == 2);
    assertThat(b.get("/v1/channels/c/batch").json().findValues("headers"))
        .map(JsonNode::toString)
        .containsExactly("{\"all\":\"ä\",\"own\":\"é\"}", "{\"all\":\"ä\"}");
  }

  @Test
  void theLargestHeadersPassWithEveryByteEscaped() {
    String value = "%C3%A9".repeat(63);
    String[] headers = new String[128];
    for (int i = 0; i < 64; i++) {
      headers[2 * i] = "Tactus-Header-%02d".formatted(i);
      headers[2 * i + 1] = value;
    }
    a.post(SEND, "hi", headers);
    assertThat(b.get("/v1/channels/c/next?wait=20s").header("Tactus-Header-63")).isEqualTo(value);
  }

  @Test
  void wrongOnesAreRefusedWithTheirCause() {
    assertRefused(a.post(SEND, "", "Tactus-Header-a", "100%").join(), "percent sign as %25");
    assertRefused(a.post(SEND, "", "Tactus-Header-a", "%ff").join(), "not UTF-8");
    assertRefused(a.post(SEND, "", "Tactus-Header-a", "1", "Tactus-Header-A", "2").join(), "twice");
    assertRefused(a.post(SEND, "", "Tactus-Header-a", "x".repeat(9000)).join(), "limit is 8192");
    assertRefused(
        a.post(SEND + "/batch", "{\"messages\": [{\"text\": \"\", \"headers\": {\"a\": 1}}]}")
            .join(),
        "object of strings");
  }

  /** A retry is a new span, and so may carry another trace id. */
  @Test
  void aRepeatOfAnIdempotencyKeyMayHaveOthers() {
    b.node().subscribe("c", message -> {});
    assertThat(a.post(SEND, "", "Idempotency-Key", "k", "Tactus-Header-a", "1").join().status())
        .isEqualTo(200);
    assertThat(a.post(SEND, "", "Idempotency-Key", "k", "Tactus-Header-a", "2").join().status())
        .isEqualTo(200);
    assertThat(b.node().ledger("a").orElseThrow().messagesDelivered()).isEqualTo(1);
  }

  private static void assertRefused(SidecarFixture.Reply reply, String words) {
    assertThat(reply.status()).isEqualTo(400);
    assertThat(reply.json().path("detail").asText()).contains(words);
  }
}
