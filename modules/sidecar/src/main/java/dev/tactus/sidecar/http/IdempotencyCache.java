package dev.tactus.sidecar.http;

import dev.tactus.sidecar.http.IdempotencyKey.Digest;
import java.util.Collection;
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
import org.jspecify.annotations.Nullable;

/**
 * Gives a POST that repeats an {@code Idempotency-Key} the first one's response, and sends once.
 */
final class IdempotencyCache {
  /** Past this much memory, about 40,000 single sends, the oldest entries are evicted. */
  private static final long MAX_BYTES = 8 << 20;

  private static final int ENTRY_BYTES = 192;
  private static final int OUTCOME_BYTES = 16;

  /**
   * How a request ended.
   *
   * @param cacheable false if surely nothing was delivered or replaced, so that a retry may send
   *     anew
   */
  record Outcome(Response response, boolean cacheable) {}

  private record InFlight(Digest body, Set<CompletableFuture<Response>> waiters) {}

  /** A POST that has ended, with its response or else with what the store knows of it. */
  private record Cached(
      Digest body, @Nullable Response response, @Nullable RecoveredPost recovered) {
    int bytes() {
      return ENTRY_BYTES
          + (response == null ? 0 : response.body().length)
          + (recovered == null ? 0 : recovered.messages() * OUTCOME_BYTES);
    }
  }

  private final Map<Digest, InFlight> inFlight = new HashMap<>();

  /** An earlier process's POSTs that still wait for the peer, and so are never evicted. */
  private final Map<Digest, Cached> stillStored = new HashMap<>();

  private final Map<Digest, Cached> cache = new LinkedHashMap<>();
  private long cachedBytes;

  /** Takes over the POSTs of earlier processes. */
  void recover(Collection<RecoveredPost> posts) {
    for (RecoveredPost post : posts) {
      Digest id = post.key.id();
      Cached entry = new Cached(post.key.body(), null, post);
      stillStored.put(id, entry);
      post.whenEnded()
          .thenAccept(
              cacheable -> {
                if (stillStored.remove(id) != null && cacheable) {
                  put(id, entry);
                }
              });
    }
  }

  /** Sends, unless the key is known. The function gets what an earlier process did, if anything. */
  CompletableFuture<Response> once(
      IdempotencyKey key, Function<@Nullable RecoveredPost, CompletableFuture<Outcome>> send) {
    InFlight running = inFlight.get(key.id());
    if (running != null) {
      checkSame(running.body(), key.body());
      return join(running);
    }
    Cached earlier = cache.getOrDefault(key.id(), stillStored.get(key.id()));
    if (earlier != null) {
      checkSame(earlier.body(), key.body());
      if (earlier.response() != null) {
        return CompletableFuture.completedFuture(earlier.response());
      }
    }
    CompletableFuture<Outcome> sent = send.apply(earlier == null ? null : earlier.recovered());
    stillStored.remove(key.id());
    InFlight first = new InFlight(key.body(), Collections.newSetFromMap(new IdentityHashMap<>()));
    inFlight.put(key.id(), first);
    CompletableFuture<Response> answer = join(first);
    sent.thenAccept(outcome -> finish(key.id(), first, outcome));
    return answer;
  }

  @SuppressWarnings("CollectionUndefinedEquality") // The set of waiters goes by identity.
  private static CompletableFuture<Response> join(InFlight send) {
    CompletableFuture<Response> answer = new CompletableFuture<>();
    send.waiters().add(answer);
    answer.whenComplete((response, clientLeft) -> send.waiters().remove(answer));
    return answer;
  }

  private void finish(Digest id, InFlight send, Outcome outcome) {
    inFlight.remove(id);
    if (outcome.cacheable()) {
      put(id, new Cached(send.body(), outcome.response(), null));
    }
    List.copyOf(send.waiters()).forEach(waiter -> waiter.complete(outcome.response()));
  }

  private void put(Digest id, Cached entry) {
    Cached replaced = cache.remove(id);
    cache.put(id, entry);
    cachedBytes += entry.bytes() - (replaced == null ? 0 : replaced.bytes());
    for (Iterator<Cached> oldest = cache.values().iterator(); cachedBytes > MAX_BYTES; ) {
      cachedBytes -= oldest.next().bytes();
      oldest.remove();
    }
  }

  private static void checkSame(Digest first, Digest now) {
    if (!first.equals(now)) {
      throw new Problem(422, "key-reused", "this Idempotency-Key was used with another body");
    }
  }
}
