package dev.tactus.sidecar.http;

import dev.tactus.sidecar.core.Sha256;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Gives a POST that repeats an {@code Idempotency-Key} the first one's response, and sends once.
 */
final class IdempotencyCache {
  /** Past this much memory, about 40,000 single sends, the oldest responses are evicted. */
  private static final long MAX_BYTES = 8 << 20;

  private static final int ENTRY_BYTES = 192;

  /**
   * How a request ended.
   *
   * @param cacheable false if surely nothing was delivered or replaced, so that a retry may send
   *     anew
   */
  record Outcome(Response response, boolean cacheable) {}

  /** Half of a SHA-256, so that every entry has one size. */
  private record Digest(long high, long low) {
    static Digest of(byte[] bytes) {
      ByteBuffer hash = ByteBuffer.wrap(Sha256.of(bytes));
      return new Digest(hash.getLong(), hash.getLong());
    }
  }

  private record InFlight(Digest body, Set<CompletableFuture<Response>> waiters) {}

  private record Cached(Digest body, Response response) {
    int bytes() {
      return ENTRY_BYTES + response.body().length;
    }
  }

  private final Map<Digest, InFlight> inFlight = new HashMap<>();
  private final Map<Digest, Cached> cache = new LinkedHashMap<>();
  private long cachedBytes;

  CompletableFuture<Response> once(
      Request request, Function<Request, CompletableFuture<Outcome>> send) {
    String header = request.headers().get("Idempotency-Key");
    if (header == null) {
      return send.apply(request).thenApply(Outcome::response);
    }
    if (header.isBlank()) {
      throw Problem.badRequest("the Idempotency-Key is empty");
    }
    List<String> scope =
        List.of(request.route().path(), request.path("peer"), request.path("channel"), header);
    Digest key = Digest.of(String.join("\n", scope).getBytes(StandardCharsets.UTF_8));
    Digest body = Digest.of(request.body());
    Cached earlier = cache.get(key);
    if (earlier != null) {
      checkSame(earlier.body(), body);
      return CompletableFuture.completedFuture(earlier.response());
    }
    InFlight running = inFlight.get(key);
    if (running != null) {
      checkSame(running.body(), body);
      return join(running);
    }
    CompletableFuture<Outcome> sent = send.apply(request);
    InFlight first = new InFlight(body, Collections.newSetFromMap(new IdentityHashMap<>()));
    inFlight.put(key, first);
    CompletableFuture<Response> answer = join(first);
    sent.thenAccept(outcome -> finish(key, first, outcome));
    return answer;
  }

  @SuppressWarnings("CollectionUndefinedEquality") // The set of waiters goes by identity.
  private static CompletableFuture<Response> join(InFlight send) {
    CompletableFuture<Response> answer = new CompletableFuture<>();
    send.waiters().add(answer);
    answer.whenComplete((response, clientLeft) -> send.waiters().remove(answer));
    return answer;
  }

  private void finish(Digest key, InFlight send, Outcome outcome) {
    inFlight.remove(key);
    if (outcome.cacheable()) {
      Cached entry = new Cached(send.body(), outcome.response());
      cache.put(key, entry);
      cachedBytes += entry.bytes();
      for (Iterator<Cached> oldest = cache.values().iterator(); cachedBytes > MAX_BYTES; ) {
        cachedBytes -= oldest.next().bytes();
        oldest.remove();
      }
    }
    List.copyOf(send.waiters()).forEach(waiter -> waiter.complete(outcome.response()));
  }

  private static void checkSame(Digest first, Digest now) {
    if (!first.equals(now)) {
      throw new Problem(422, "key-reused", "this Idempotency-Key was used with another body");
    }
  }
}
