package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.Destination;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A client's message on its way to the node.
 *
 * @param expirySeconds counted from {@code receivedNs}, or 0 for never
 */
record PendingPublish(
    Destination to, byte[] payload, long expirySeconds, long receivedNs, PubAckQueue.Slot slot) {
  private static final int BOOKKEEPING_BYTES = 128;

  int bytes() {
    return payload.length + BOOKKEEPING_BYTES;
  }

  /** Returns the time until it expires, which is negative once it has, or null for never. */
  @Nullable Duration timeLeft() {
    return expirySeconds == 0
        ? null
        : Duration.ofSeconds(expirySeconds).minusNanos(System.nanoTime() - receivedNs);
  }
}
