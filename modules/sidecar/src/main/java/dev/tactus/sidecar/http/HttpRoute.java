package dev.tactus.sidecar.http;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A method and a path, with what they accept.
 *
 * @param path as in the OpenAPI file, with {@code {name}} for any one segment
 * @param handler runs on the loop. Its future is cancelled if the client leaves.
 */
record HttpRoute(
    String method,
    String path,
    Set<String> parameters,
    int maxBodyBytes,
    Set<Trait> traits,
    Function<Request, CompletableFuture<Response>> handler) {

  /** Ample for a peer's address or the reason of a rejection. */
  private static final int SMALL_BODY_BYTES = 4096;

  enum Trait {
    /** It needs no token, because it neither shows nor changes anything private. */
    OPEN,
    /** It is served even at the limit of connections. */
    PROBE,
    /** It is a GET that leases messages, which a HEAD would never deliver. */
    LEASES
  }

  static HttpRoute of(
      String method, String path, Function<Request, CompletableFuture<Response>> handler) {
    return new HttpRoute(method, path, Set.of(), SMALL_BODY_BYTES, Set.of(), handler);
  }

  static HttpRoute open(String path, Function<Request, Response> handler) {
    return of("GET", path, handler.andThen(CompletableFuture::completedFuture))
        .withBody(0)
        .with(Trait.OPEN);
  }

  HttpRoute withParameters(String... names) {
    return new HttpRoute(method, path, Set.of(names), maxBodyBytes, traits, handler);
  }

  HttpRoute withBody(int maxBytes) {
    return new HttpRoute(method, path, parameters, maxBytes, traits, handler);
  }

  HttpRoute with(Trait trait) {
    Set<Trait> more = EnumSet.of(trait);
    more.addAll(traits);
    return new HttpRoute(method, path, parameters, maxBodyBytes, more, handler);
  }

  boolean is(Trait trait) {
    return traits.contains(trait);
  }

  /** Returns the methods that it answers. */
  List<String> methods() {
    return method.equals("GET") && !is(Trait.LEASES) ? List.of("GET", "HEAD") : List.of(method);
  }

  List<String> segments() {
    return List.of(path.split("/", -1));
  }
}
