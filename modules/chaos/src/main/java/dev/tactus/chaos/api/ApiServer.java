package dev.tactus.chaos.api;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.tactus.chaos.proxy.ProxyEventLoop;
import dev.tactus.chaos.proxy.ProxyLimits;
import dev.tactus.chaos.proxy.SocketAddresses;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Serves Toxiproxy's API over HTTP.
 *
 * <p>Threads: a pool of up to 256 threads reads requests. {@link ApiRouter}'s lock then handles
 * them one at a time, and each change is handed to the {@link ProxyEventLoop}.
 */
public final class ApiServer implements AutoCloseable {
  private static final int MAX_BODY_BYTES = 1 << 20;
  private static final int MAX_REQUESTS = 256;

  private final HttpServer http;
  private final ProxyEventLoop loop;
  private final ApiAccessControl accessControl;
  private final ApiRouter routes;
  private final ExecutorService threads =
      new ThreadPoolExecutor(0, MAX_REQUESTS, 10, TimeUnit.SECONDS, new SynchronousQueue<>());

  private ApiServer(HttpServer http, ApiAccessControl accessControl, long seed, ProxyLimits limits)
      throws IOException {
    this.http = http;
    this.accessControl = accessControl;
    loop = new ProxyEventLoop();
    routes = new ApiRouter(new ProxyRegistry(loop, limits, seed));
  }

  /** Binds the address and starts to answer. */
  public static ApiServer start(String api, @Nullable String token, long seed, ProxyLimits limits)
      throws IOException {
    InetSocketAddress address = SocketAddresses.resolve("the API's address", api);
    if (token == null && !address.getAddress().isLoopbackAddress()) {
      throw new IllegalArgumentException(
          "an API on " + api + " is beyond loopback and needs a token; set one with --token-file");
    }
    HttpServer http;
    try {
      http = HttpServer.create(address, 0);
    } catch (IOException failure) {
      throw new IOException("cannot listen on " + api + ": " + failure.getMessage(), failure);
    }
    ApiServer server = new ApiServer(http, new ApiAccessControl(token), seed, limits);
    http.createContext("/", server::serve);
    http.setExecutor(server.threads);
    http.start();
    return server;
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
    return routes.handle(exchange.getRequestMethod(), exchange.getRequestURI().getRawPath(), body);
  }

  @Override
  public void close() {
    http.stop(0);
    threads.shutdownNow();
    loop.close();
  }
}
