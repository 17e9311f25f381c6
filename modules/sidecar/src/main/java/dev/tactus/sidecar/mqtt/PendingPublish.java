package dev.tactus.sidecar.mqtt;

import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.sidecar.core.Destination;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A client's message on its way to the node.
 *
 * @param expirySeconds counted from {@code receivedNs}, or 0 for never
 * @param receipt null at QoS 0, and for a will
 * @param outcome gets null or the failure
 */
record PendingPublish(
    Destination to,
    byte[] payload,
    SendOptions options,
    long expirySeconds,
    long receivedNs,
    @Nullable PublishReceipt receipt,
    Consumer<@Nullable SendException> outcome) {
  private static final int BOOKKEEPING_BYTES = 256;

  /** Returns at least the size that it has for the node. */
  int messageBytes() {
    return payload.length + PropertyHeaders.wireBytes(options.headers());
  }

  int bytes() {
    return messageBytes() + BOOKKEEPING_BYTES;
  }

  /** Returns the time until it expires, which is negative once it has, or null for never. */
  @Nullable Duration timeLeft() {
    return expirySeconds == 0
        ? null
        : Duration.ofSeconds(expirySeconds).minusNanos(System.nanoTime() - receivedNs);
  }
}
