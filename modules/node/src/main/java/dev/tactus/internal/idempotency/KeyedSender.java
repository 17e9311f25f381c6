package dev.tactus.internal.idempotency;

import dev.tactus.Node;
import dev.tactus.SendOptions;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Sends messages with a key, which a store commits together with the message, and keeps with its
 * outcome for the next process. Finding repeats is up to the caller. Any thread may use it.
 */
public interface KeyedSender {
  /** Every running node is one. */
  static KeyedSender of(Node node) {
    return (KeyedSender) node;
  }

  /** As {@link Node#trySend}. Without a store, the key is ignored. */
  CompletableFuture<Void> trySend(
      String peer, String channel, byte[] payload, SendOptions options, byte[] key);

  /** Returns, once, the latest sends of earlier processes that had a key, oldest first. */
  List<RecoveredSend> takeRecoveredSends();
}
