package dev.tactus.internal.idempotency;

import java.util.concurrent.CompletableFuture;

/**
 * A send of an earlier process, whose message was stored.
 *
 * @param outcome ends as that send did, or would have. It is still open if the send waited for the
 *     peer, and the message is still stored.
 */
@SuppressWarnings("ArrayRecordComponent") // The key is only passed on.
public record RecoveredSend(byte[] key, CompletableFuture<Void> outcome) {}
