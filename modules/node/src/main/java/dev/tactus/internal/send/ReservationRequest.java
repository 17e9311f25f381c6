package dev.tactus.internal.send;

import java.util.concurrent.CompletableFuture;

/**
 * A wait for room in a lane.
 *
 * @param least the bytes that it needs
 * @param most the bytes that it takes if they are there; 0 to only learn that there is room
 * @param answer completes on the I/O thread
 */
record ReservationRequest(
    ChannelAccount lane,
    CallerKind caller,
    long least,
    long most,
    CompletableFuture<Reservation> answer) {}
