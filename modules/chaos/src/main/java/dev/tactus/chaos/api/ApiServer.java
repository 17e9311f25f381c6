package dev.tactus.chaos.api;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.tactus.chaos.proxy.ProxyEventLoop;
import dev.tactus.chaos.proxy.SocketAddresses;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves Toxiproxy's API over HTTP.
 *
 * <p>Threads: a pool of up to 256 threads reads requests. {@link ApiRouter}'s lock then handles
 * them one at a time, and each change is handed to the {@link ProxyEventLoop}.
 */
public final class ApiServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ApiServer.class);
  private static final int MAX_BODY_BYTES = 1 << 20;
  private static final int MAX_REQUESTS = 256;

  private final HttpServer http;
  private final ProxyEventLoop loop;
  private final ApiAccessControl accessControl;
  private final ApiRouter routes;
  private final ExecutorService threads =
      new ThreadPoolExecutor(0, MAX_REQUESTS, 10, TimeUnit.SECONDS, new SynchronousQueue<>());

  private ApiServer(
      HttpServer http, ApiAccessControl accessControl, ProxyEventLoop loop, ApiRouter routes) {
    this.http = http;
    this.accessControl = accessControl;
    this.loop = loop;
    this.routes = routes;
  }

  /** Makes the config file's proxies, binds the address and starts to answer. */
  public static ApiServer start(
      String api, @Nullable String token, ApiSettings settings, @Nullable Path config)
      throws IOException {
    InetSocketAddress address = SocketAddresses.resolve("the API's address", api);
    if (token == null && !address.getAddress().isLoopbackAddress()) {
      throw new IllegalArgumentException(
          "an API on " + api + " is beyond loopback and needs a token; set one with --token-file");
    }
    ProxyEventLoop loop = new ProxyEventLoop();
    try {
      ProxyRegistry proxies = new ProxyRegistry(loop, settings);
      if (config != null) {
        ProxyConfigFile.load(config, proxies);
      }
      HttpServer http = bind(api, address);
      ApiServer server =
          new ApiServer(http, new ApiAccessControl(token), loop, new ApiRouter(proxies));
      http.createContext("/", server::serve);
      http.setExecutor(server.threads);
      http.start();
      return server;
    } catch (IOException | RuntimeException failure) {
      loop.close();
      throw failure;
    }
  }

  private static HttpServer bind(String api, InetSocketAddress address) throws IOException {
    try {
      return HttpServer.create(address, 0);
    } catch (IOException failure) {
      throw new IOException("cannot listen on " + api + ": " + failure.getMessage(), failure);
    }
  }

  /** Returns the bound address. */
  public InetSocketAddress address() {
    return http.getAddress();
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      ApiResponse response = handle(exchange);
      byte[] body = response.body().getBytes(StandardCharsets.UTF_8);
      boolean empty = body.length == 0 || exchange.getRequestMethod().equals("HEAD");
      exchange.getResponseHeaders().set("Content-Type", response.contentType());
      exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
      String id = UUID.randomUUID().toString();
      exchange.getResponseHeaders().set("X-Toxiproxy-Request-Id", id);
      if (response.warning() != null) {
        LOG.warn("Request {}: {}", id, response.warning());
        exchange.getResponseHeaders().set("Warning", "299 - \"" + response.warning() + "\"");
      }
      if (response.status() == 401) {
        exchange.getResponseHeaders().set("WWW-Authenticate", "Bearer");
      }
      exchange.sendResponseHeaders(response.status(), empty ? -1 : body.length);
      if (!empty) {
        exchange.getResponseBody().write(body);
      }
    }
  }

  private ApiResponse handle(HttpExchange exchange) throws IOException {
    Optional<ApiResponse> rejection = accessControl.rejection(exchange.getRequestHeaders());
    if (rejection.isPresent()) {
      return rejection.get();
    }
    byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY_BYTES + 1);
    if (body.length > MAX_BODY_BYTES) {
      return ApiResponse.json(
          413, ApiResponse.error(new ApiException(413, "a body may have at most 1 MiB")));
    }
    return routes.handle(exchange.getRequestMethod(), exchange.getRequestURI(), body);
  }

  @Override
  public void close() {
    http.stop(0);
    threads.shutdownNow();
    loop.close();
  }
}
