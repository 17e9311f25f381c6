package dev.tactus.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.sidecar.core.Credentials;
import dev.tactus.sidecar.core.MqttSettings;
import dev.tactus.sidecar.core.SidecarSettings;
import dev.tactus.store.Store;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** A node with its sidecar, and an HTTP client for it. */
public record SidecarFixture(Node node, Sidecar sidecar) implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** An HTTP response. */
  public record Reply(HttpResponse<byte[]> raw) {
    public int status() {
      return raw.statusCode();
    }

    public String text() {
      return new String(raw.body(), UTF_8);
    }

    public String header(String name) {
      return raw.headers().firstValue(name).orElse(null);
    }

    public JsonNode json() {
      try {
        return new ObjectMapper().readTree(raw.body());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  static SidecarSettings settings(Duration clientTimeout, Duration drain, int maxConnections) {
    InetSocketAddress any = new InetSocketAddress("127.0.0.1", 0);
    return new SidecarSettings(
        any, any, PATIENCE, clientTimeout, drain, maxConnections, MqttSettings.DEFAULT);
  }

  static SidecarSettings settings(MqttSettings mqtt) {
    InetSocketAddress any = new InetSocketAddress("127.0.0.1", 0);
    return new SidecarSettings(any, any, PATIENCE, PATIENCE, Duration.ZERO, 2000, mqtt);
  }

  public static SidecarFixture start(String name) throws IOException {
    return start(name, builder -> builder);
  }

  static SidecarFixture start(String name, UnaryOperator<NodeBuilder> setUp) throws IOException {
    return start(setUp.apply(Node.builder(name)), settings(PATIENCE, Duration.ZERO, 2000));
  }

  static SidecarFixture start(NodeBuilder builder, SidecarSettings settings) throws IOException {
    return start(builder, null, settings);
  }

  static SidecarFixture start(NodeBuilder builder, Store store, SidecarSettings settings)
      throws IOException {
    PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    Node node = builder.meterRegistry(registry).start();
    return new SidecarFixture(
        node, Sidecar.start(node, store, registry, settings, Credentials.NONE));
  }

  static void until(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(10)).atMost(PATIENCE).until(condition);
  }

  SidecarFixture knowing(SidecarFixture peer) {
    node.addPeer(peer.node.name(), peer.udp());
    return this;
  }

  String udp() {
    return "127.0.0.1:" + node.address().getPort();
  }

  String url() {
    return "http://127.0.0.1:" + sidecar.httpAddress().getPort();
  }

  int mqttPort() {
    return sidecar.mqttAddress().orElseThrow().getPort();
  }

  CompletableFuture<Reply> call(String method, String path, byte[] body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url() + path))
            .timeout(PATIENCE)
            .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
    if (headers.length > 0) {
      request.headers(headers);
    }
    return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
        .thenApply(Reply::new);
  }

  CompletableFuture<Reply> post(String path, String body, String... headers) {
    return call("POST", path, body.getBytes(UTF_8), headers);
  }

  public Reply get(String path, String... headers) {
    return call("GET", path, new byte[0], headers).join();
  }

  Reply ack(Reply taken) {
    return post("/v1/acks/" + taken.header("Tactus-Id"), "").join();
  }

  long mailbox(String figure) {
    return get("/v1/status").json().path("mailbox").path(figure).asLong(-1);
  }

  /** Opens a connection and writes this text, for what a well-behaved client cannot say. */
  Socket write(String text) throws IOException {
    Socket socket = new Socket("127.0.0.1", sidecar.httpAddress().getPort());
    socket.setSoTimeout((int) PATIENCE.toMillis());
    socket.getOutputStream().write(text.getBytes(UTF_8));
    return socket;
  }

  /** Writes this text, and returns all that comes until the sidecar closes the connection. */
  String exchange(String text) throws IOException {
    try (Socket socket = write(text)) {
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  @Override
  public void close() {
    sidecar.close();
  }
}
