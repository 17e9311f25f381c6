package dev.tactus.internal.receive;

import dev.tactus.Message;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.api.Time;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One message of a delivery. Any thread may read it; the payload is copied lazily, without a lock.
 */
class InboundMessage implements Message {
  final Delivery delivery;
  final int index;
  private final PackedPayloads payloads;
  private final boolean mayBeRedelivered;
  private final boolean redelivered;
  private byte @Nullable [] payload;

  InboundMessage(InboundBatch batch, int index) {
    delivery = batch.delivery;
    payloads = batch.payloads;
    mayBeRedelivered = batch.confirmer.keepsPayloads() || delivery.origin().retryPolicy().retries();
    redelivered = batch.isRedelivery(index);
    this.index = index;
  }

  @Override
  public String sender() {
    return delivery.origin().sender();
  }

  @Override
  public String channel() {
    return delivery.origin().channel();
  }

  @Override
  public byte[] payload() {
    byte[] own = payload;
    if (own == null) {
      own = mayBeRedelivered ? payloads.copy(index) : payloads.get(index);
      // Another thread that finds the array must find it filled.
      VarHandle.storeStoreFence();
      payload = own;
    }
    return own;
  }

  @Override
  public ByteBuffer buffer() {
    return ByteBuffer.wrap(payloads.bytes())
        .slice(payloads.start(index), payloads.size(index))
        .asReadOnlyBuffer();
  }

  @Override
  public String id() {
    return String.join(
        ".",
        urlSafe(sender()),
        Long.toHexString(delivery.origin().epoch()),
        urlSafe(channel()),
        Long.toString(delivery.firstSequence() + index));
  }

  @Override
  public boolean redelivered() {
    return redelivered;
  }

  @Override
  public Optional<Duration> timeLeft() {
    return delivery.deadlineNs() == Time.NEVER
        ? Optional.empty()
        : Optional.of(Duration.ofNanos(Math.max(0, delivery.deadlineNs() - NanoClock.nowNs())));
  }

  @Override
  public String toString() {
    return "Message[" + payloads.size(index) + " bytes from " + sender() + " on " + channel() + "]";
  }

  private static String urlSafe(String name) {
    return Base64.getUrlEncoder()
        .withoutPadding()
        .encodeToString(name.getBytes(StandardCharsets.UTF_8));
  }
}
