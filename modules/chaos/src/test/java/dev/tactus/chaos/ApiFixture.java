package dev.tactus.chaos;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** A running server, and plain HTTP calls to it. JSON is written with single quotes. */
final class ApiFixture implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  static {
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  private final ChaosServer server;

  ApiFixture(ChaosServer.Builder builder) throws IOException {
    server = builder.api("127.0.0.1:0").start();
  }

  int port() {
    return server.address().getPort();
  }

  HttpResponse<String> call(String method, String path, String body, String... headers)
      throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port() + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')));
    if (headers.length > 0) {
      request.headers(headers);
    }
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  JsonNode ok(String method, String path, String body) throws IOException, InterruptedException {
    HttpResponse<String> response = call(method, path, body);
    if (response.statusCode() >= 300) {
      throw new AssertionError(response.body());
    }
    return new ObjectMapper().readTree(response.body());
  }

  /** Makes the proxy "p". */
  InetSocketAddress proxy(String upstream) throws IOException, InterruptedException {
    String body = "{'name':'p','upstream':'" + upstream + "'}";
    return LoopbackSocket.at(ok("POST", "/proxies", body).get("listen").asText());
  }

  /** Adds an upstream toxic named after its type. */
  void toxic(String type, String attributes) throws IOException, InterruptedException {
    String body = "{'name':'%s','type':'%<s','stream':'upstream','attributes':{%s}}";
    ok("POST", "/proxies/p/toxics", body.formatted(type, attributes));
  }

  long metric(String name) throws IOException, InterruptedException {
    return call("GET", "/metrics", "")
        .body()
        .lines()
        .filter(line -> line.startsWith("toxiproxy_proxy_" + name) && !line.contains("downstream"))
        .mapToLong(line -> Long.parseLong(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }

  void awaitMetric(String name, long value) {
    await().pollInterval(Duration.ofMillis(10)).until(() -> metric(name), now -> now == value);
  }

  @Override
  public void close() {
    server.close();
  }
}
