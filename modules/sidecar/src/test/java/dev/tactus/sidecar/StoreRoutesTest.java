package dev.tactus.sidecar;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.Node;
import dev.tactus.sidecar.core.Credentials;
import dev.tactus.sidecar.core.SidecarSettings;
import dev.tactus.store.Store;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreRoutesTest {
  private static final String SEND = "/v1/peers/b/channels/c";

  @TempDir Path temp;

  static SidecarFixture durable(String name, Path folder) throws IOException {
    PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    Store store = Store.at(folder);
    Node node = Node.builder(name).meterRegistry(registry).store(store).start();
    SidecarSettings settings = SidecarFixture.settings(SidecarFixture.PATIENCE, Duration.ZERO, 100);
    return new SidecarFixture(
        node, Sidecar.start(node, store, registry, settings, Credentials.NONE));
  }

  @Test
  void aStoredMessageGets202OutlivesTheSidecarAndCanBeResentOnceRejected() throws IOException {
    try (SidecarFixture b = SidecarFixture.start("b")) {
      try (SidecarFixture a = durable("a", temp).knowing(b)) {
        assertThat(a.post(SEND + "?wait=stored", "hello").join().status()).isEqualTo(202);
        assertThat(a.get("/v1/status").json().at("/store/backlogs/0/messages").asInt())
            .isEqualTo(1);
        assertThat(a.get("/metrics").text())
            .contains("tactus_store_backlog_messages{direction=\"outbox\",node=\"a\"} 1.0");
      }
      try (SidecarFixture a = durable("a", temp).knowing(b)) {
        SidecarFixture.Reply taken = b.get("/v1/channels/c/next?wait=20s");
        assertThat(taken.text()).isEqualTo("hello");
        b.post("/v1/rejects/" + taken.header("Tactus-Id"), "not now").join();
        SidecarFixture.until(() -> a.get("/v1/store").json().path("deadLetters").asInt() == 1);

        JsonNode letter = a.get("/v1/dead-letters").json().at("/deadLetters/0");
        assertThat(letter.path("detail").asText()).contains("not now");
        String path = "/v1/dead-letters/" + letter.path("id");
        assertThat(a.get(path).text()).isEqualTo("hello");
        assertThat(a.post(path + "/resend", "").join().status()).isEqualTo(204);
        assertThat(b.get("/v1/channels/c/next?wait=20s").text()).isEqualTo("hello");
        assertThat(a.call("DELETE", path, new byte[0]).join().status()).isEqualTo(404);
        assertThat(a.get("/v1/dead-letters/first").status()).isEqualTo(400);
        assertThat(a.post(SEND + "?wait=5s", "x").join().status()).isEqualTo(400);
        assertThat(a.post("/v1/peers/x/channels/c?wait=stored", "x").join().status())
            .isEqualTo(404);
      }
    }
  }

  @Test
  void anInboxConfirmsAtOnceAndOffersAgainWhatWasNotAcked() throws IOException {
    try (SidecarFixture a = SidecarFixture.start("a")) {
      try (SidecarFixture b = durable("b", temp)) {
        a.knowing(b);
        assertThat(a.post(SEND, "one").join().status()).isEqualTo(200);
        assertThat(a.post(SEND, "two").join().status()).isEqualTo(200);
        assertThat(b.ack(b.get("/v1/channels/c/next?wait=20s")).status()).isEqualTo(204);
      }
      try (SidecarFixture b = durable("b", temp)) {
        SidecarFixture.Reply again = b.get("/v1/channels/c/next?wait=20s");
        assertThat(List.of(again.text(), again.header("Tactus-Redelivered")))
            .containsExactly("two", "true");
      }
    }
  }

  @Test
  void withoutAStoreTheAnswerSaysHowToGetOne() throws IOException {
    try (SidecarFixture a = SidecarFixture.start("a")) {
      SidecarFixture.Reply refused = a.post(SEND + "?wait=stored", "x").join();
      assertThat(refused.status()).isEqualTo(400);
      assertThat(refused.text()).contains("--data-dir");
      assertThat(a.get("/v1/dead-letters").status()).isEqualTo(404);
    }
  }
}
