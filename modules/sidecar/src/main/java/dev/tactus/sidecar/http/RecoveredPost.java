package dev.tactus.sidecar.http;

import dev.tactus.SendException;
import dev.tactus.internal.idempotency.RecoveredSend;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Those messages of an earlier process's POST that reached the store, and their outcomes. */
final class RecoveredPost {
  private static final CompletableFuture<Optional<SendException>> SUCCESS =
      CompletableFuture.completedFuture(Optional.empty());

  final IdempotencyKey key;
  private final Map<Integer, CompletableFuture<Optional<SendException>>> byIndex = new TreeMap<>();
  private boolean untilStored;

  private RecoveredPost(IdempotencyKey key) {
    this.key = key;
  }

  /** Groups messages by their POSTs, oldest first. Outcomes that are still open end on the loop. */
  static Collection<RecoveredPost> group(List<RecoveredSend> sends, Executor loop) {
    Map<IdempotencyKey.Digest, RecoveredPost> posts = new LinkedHashMap<>();
    for (RecoveredSend send : sends) {
      IdempotencyKey.OfMessage message = IdempotencyKey.OfMessage.decode(send.key());
      RecoveredPost post = posts.remove(message.post().id());
      // A key that was free again may have come with another body.
      if (post == null || !post.key.equals(message.post())) {
        post = new RecoveredPost(message.post());
      }
      post.untilStored |= message.untilStored();
      post.byIndex.put(message.index(), outcome(send.outcome(), loop));
      posts.put(post.key.id(), post);
    }
    return posts.values();
  }

  /**
   * Whether sending again could make a duplicate, or put an older message in a newer one's place.
   */
  static boolean isFinal(Optional<SendException> outcome) {
    return outcome
        .map(
            failure ->
                failure.mayHaveBeenDelivered() || failure.reason() == SendException.Reason.REPLACED)
        .orElse(true);
  }

  /** Returns a message's outcome, or null if it is to be sent again. */
  @Nullable CompletableFuture<Optional<SendException>> outcome(int index) {
    CompletableFuture<Optional<SendException>> outcome = byIndex.get(index);
    return outcome == null || (outcome.isDone() && !isFinal(outcome.join())) ? null : outcome;
  }

  /** Completes once each message has its outcome, with whether any of those is final. */
  CompletableFuture<Boolean> whenEnded() {
    return CompletableFuture.allOf(byIndex.values().toArray(CompletableFuture<?>[]::new))
        .thenApply(all -> byIndex.values().stream().anyMatch(each -> isFinal(each.join())));
  }

  /** Whether a success may mean only that a message is stored. */
  boolean isUntilStored() {
    return untilStored;
  }

  int messages() {
    return byIndex.size();
  }

  private static CompletableFuture<Optional<SendException>> outcome(
      CompletableFuture<Void> sent, Executor loop) {
    if (sent.isDone() && !sent.isCompletedExceptionally()) {
      return SUCCESS;
    }
    return sent.handleAsync(
        (done, failure) -> Optional.ofNullable((SendException) failure),
        sent.isDone() ? Runnable::run : loop);
  }
}
