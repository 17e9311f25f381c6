package dev.tactus.internal.send;

import java.util.concurrent.CompletableFuture;

/**
 * A request that waits for room on a channel.
 *
 * @param maxBytes the bytes that it takes if they are free; 0 to only learn that there is room
 * @param result completes under the send buffer's lock, usually on the I/O thread
 */
record ReservationRequest(
    ChannelAccount account,
    CallerKind caller,
    long minBytes,
    long maxBytes,
    CompletableFuture<Reservation> result) {}
