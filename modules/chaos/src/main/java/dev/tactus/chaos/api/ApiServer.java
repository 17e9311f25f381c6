package dev.tactus.chaos.api;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.tactus.chaos.proxy.Addresses;
import dev.tactus.chaos.proxy.Loop;
import dev.tactus.chaos.proxy.ProxyLimits;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Serves the API over HTTP. */
public final class ApiServer implements AutoCloseable {
  private static final int MAX_BODY_BYTES = 1 << 20;
  private static final int MAX_REQUESTS = 256;

  private final HttpServer http;
  private final Loop loop;
  private final Guard guard;
  private final Routes routes;
  private final ExecutorService threads =
      new ThreadPoolExecutor(0, MAX_REQUESTS, 10, TimeUnit.SECONDS, new SynchronousQueue<>());

  private ApiServer(HttpServer http, Guard guard, long seed, ProxyLimits limits)
      throws IOException {
    this.http = http;
    this.guard = guard;
    loop = new Loop();
    routes = new Routes(new Proxies(loop, limits, seed));
  }

  /** Binds the address and starts to answer. */
  public static ApiServer start(String api, @Nullable String token, long seed, ProxyLimits limits)
      throws IOException {
    InetSocketAddress address = Addresses.resolve("the API's address", api);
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
    ApiServer server = new ApiServer(http, new Guard(token), seed, limits);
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
      Reply reply = answer(exchange);
      byte[] body = reply.body().getBytes(StandardCharsets.UTF_8);
      boolean empty = body.length == 0 || exchange.getRequestMethod().equals("HEAD");
      exchange.getResponseHeaders().set("Content-Type", reply.contentType());
      exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
      if (reply.status() == 401) {
        exchange.getResponseHeaders().set("WWW-Authenticate", "Bearer");
      }
      exchange.sendResponseHeaders(reply.status(), empty ? -1 : body.length);
      if (!empty) {
        exchange.getResponseBody().write(body);
      }
    }
  }

  private Reply answer(HttpExchange exchange) throws IOException {
    Optional<Reply> refusal = guard.refusal(exchange.getRequestHeaders());
    if (refusal.isPresent()) {
      return refusal.get();
    }
    byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY_BYTES + 1);
    if (body.length > MAX_BODY_BYTES) {
      return Reply.json(413, Reply.error(new ApiException(413, "a body may have at most 1 MiB")));
    }
    return routes.answer(exchange.getRequestMethod(), exchange.getRequestURI().getRawPath(), body);
  }

  @Override
  public void close() {
    http.stop(0);
    threads.shutdownNow();
    loop.close();
  }
}
