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

/** Gives a POST that repeats an {@code Idempotency-Key} the first one's answer, and sends once. */
final class IdempotencyCache {
  /** Answers are forgotten, oldest first, past this much memory: some 40,000 single sends. */
  private static final long MAX_BYTES = 8 << 20;

  private static final int ENTRY_BYTES = 192;

  /**
   * How a request ended.
   *
   * @param binding false if surely nothing was delivered, so that a retry may send anew
   */
  record Outcome(Response response, boolean binding) {}

  /** Half of a SHA-256, so that every entry has one size. */
  private record Digest(long high, long low) {
    static Digest of(byte[] bytes) {
      ByteBuffer hash = ByteBuffer.wrap(Sha256.of(bytes));
      return new Digest(hash.getLong(), hash.getLong());
    }
  }

  private record Open(Digest body, Set<CompletableFuture<Response>> waiters) {}

  private record Done(Digest body, Response response) {
    int bytes() {
      return ENTRY_BYTES + response.body().length;
    }
  }

  private final Map<Digest, Open> open = new HashMap<>();
  private final Map<Digest, Done> done = new LinkedHashMap<>();
  private long doneBytes;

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
    Done earlier = done.get(key);
    if (earlier != null) {
      checkSame(earlier.body(), body);
      return CompletableFuture.completedFuture(earlier.response());
    }
    Open running = open.get(key);
    if (running != null) {
      checkSame(running.body(), body);
      return join(running);
    }
    CompletableFuture<Outcome> sent = send.apply(request);
    Open first = new Open(body, Collections.newSetFromMap(new IdentityHashMap<>()));
    open.put(key, first);
    CompletableFuture<Response> answer = join(first);
    sent.thenAccept(outcome -> finish(key, first, outcome));
    return answer;
  }

  @SuppressWarnings("CollectionUndefinedEquality") // The set of waiters goes by identity.
  private static CompletableFuture<Response> join(Open send) {
    CompletableFuture<Response> answer = new CompletableFuture<>();
    send.waiters().add(answer);
    answer.whenComplete((response, clientLeft) -> send.waiters().remove(answer));
    return answer;
  }

  private void finish(Digest key, Open send, Outcome outcome) {
    open.remove(key);
    if (outcome.binding()) {
      Done entry = new Done(send.body(), outcome.response());
      done.put(key, entry);
      doneBytes += entry.bytes();
      for (Iterator<Done> oldest = done.values().iterator(); doneBytes > MAX_BYTES; ) {
        doneBytes -= oldest.next().bytes();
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
