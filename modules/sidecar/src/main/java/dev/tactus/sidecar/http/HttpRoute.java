package dev.tactus.sidecar.http;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A method and a path, with what they accept.
 *
 * @param path as in the OpenAPI file, with {@code {name}} for any one segment
 * @param open whether it needs no token, because it neither shows nor changes anything private
 * @param handler runs on the loop. Its future is cancelled if the client leaves.
 */
record HttpRoute(
    String method,
    String path,
    Set<String> parameters,
    int maxBodyBytes,
    boolean open,
    Function<Request, CompletableFuture<Response>> handler) {

  /** Ample for a peer's address or the reason of a rejection. */
  private static final int SMALL_BODY_BYTES = 4096;

  static HttpRoute of(
      String method, String path, Function<Request, CompletableFuture<Response>> handler) {
    return new HttpRoute(method, path, Set.of(), SMALL_BODY_BYTES, false, handler);
  }

  static HttpRoute open(String path, Function<Request, Response> handler) {
    return new HttpRoute(
        "GET", path, Set.of(), 0, true, handler.andThen(CompletableFuture::completedFuture));
  }

  HttpRoute withParameters(String... names) {
    return new HttpRoute(method, path, Set.of(names), maxBodyBytes, open, handler);
  }

  HttpRoute withBody(int maxBytes) {
    return new HttpRoute(method, path, parameters, maxBytes, open, handler);
  }

  List<String> segments() {
    return List.of(path.split("/", -1));
  }
}
