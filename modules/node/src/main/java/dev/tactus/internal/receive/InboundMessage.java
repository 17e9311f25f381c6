package dev.tactus.internal.receive;

import dev.tactus.Message;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.Metadata;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One message of a delivery. Any thread may read it; the payload is copied lazily, without a lock.
 */
public class InboundMessage implements Message {
  /** With the value {@code true}, its sender says that it may have sent the message before. */
  public static final String REDELIVERED_HEADER = "tactus-redelivered";

  final Delivery delivery;
  final int index;
  private final PackedPayloads payloads;
  private final boolean mayBeRedelivered;
  private final boolean redelivered;

  /** Where the payload starts in the delivery's bytes, after any metadata. */
  private final int start;

  private byte @Nullable [] payload;
  private @Nullable Metadata metadata;

  /** Makes one that goes to no handler, as a reply does. */
  public InboundMessage(Delivery delivery, int index) {
    this(delivery, index, false, delivery.possiblySeen());
  }

  InboundMessage(InboundBatch batch, int index) {
    this(
        batch.delivery,
        index,
        batch.confirmer.keepsPayloads() || batch.delivery.origin().retryPolicy().retries(),
        batch.isRedelivery(index));
  }

  private InboundMessage(
      Delivery delivery, int index, boolean mayBeRedelivered, boolean redelivered) {
    this.delivery = delivery;
    this.mayBeRedelivered = mayBeRedelivered;
    this.redelivered = redelivered;
    payloads = delivery.payloads();
    this.index = index;
    int offset = payloads.start(index);
    start = delivery.hasMetadata() ? offset + Metadata.lengthAt(payloads.bytes(), offset) : offset;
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
      own =
          mayBeRedelivered || delivery.hasMetadata()
              ? Arrays.copyOfRange(payloads.bytes(), start, start + payloadBytes())
              : payloads.get(index);
      // Another thread that finds the array must find it filled.
      VarHandle.storeStoreFence();
      payload = own;
    }
    return own;
  }

  @Override
  public ByteBuffer buffer() {
    return ByteBuffer.wrap(payloads.bytes()).slice(start, payloadBytes()).asReadOnlyBuffer();
  }

  @Override
  public Map<String, String> headers() {
    return metadata().headers();
  }

  @Override
  public String id() {
    return String.join(
        ".",
        urlSafe(sender()),
        Long.toHexString(delivery.origin().epoch()),
        urlSafe(delivery.origin().kind().internalName(channel())),
        Long.toString(delivery.firstSequence() + index));
  }

  @Override
  public boolean redelivered() {
    return redelivered || "true".equals(headers().get(REDELIVERED_HEADER));
  }

  @Override
  public boolean isRequest() {
    return delivery.origin().kind() == ChannelKind.REQUESTS;
  }

  @Override
  public Optional<Duration> timeLeft() {
    return delivery.deadlineNs() == Time.NEVER
        ? Optional.empty()
        : Optional.of(Duration.ofNanos(Math.max(0, delivery.deadlineNs() - NanoClock.nowNs())));
  }

  @Override
  public String toString() {
    return "Message[" + payloadBytes() + " bytes from " + sender() + " on " + channel() + "]";
  }

  /** A record is safe to publish without a lock. */
  public final Metadata metadata() {
    Metadata read = metadata;
    if (read == null) {
      read =
          delivery.hasMetadata()
              ? Metadata.at(payloads.bytes(), payloads.start(index))
              : Metadata.NONE;
      metadata = read;
    }
    return read;
  }

  private int payloadBytes() {
    return payloads.start(index + 1) - start;
  }

  private static String urlSafe(String name) {
    return Base64.getUrlEncoder()
        .withoutPadding()
        .encodeToString(name.getBytes(StandardCharsets.UTF_8));
  }
}
