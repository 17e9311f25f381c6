package dev.tactus.sidecar.mqtt;

import dev.tactus.Message;
import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.internal.receive.Lease;
import dev.tactus.sidecar.topic.MqttText;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The last retained message that each topic has delivered here, for later subscriptions. */
final class RetainedMessages {
  /** Estimates of the memory of an entry and of a header, beside their text. */
  private static final int ENTRY_BYTES = 512;

  private static final int HEADER_BYTES = 128;

  /** A canonical topic. */
  record Key(ChannelFilter stream, String suffix) {}

  private final BoundedCache<Key, Copy> byTopic;

  RetainedMessages(RefusalLog log) {
    byTopic =
        new BoundedCache<>(
            BoundedCache.shareOfHeap(16),
            evicted ->
                log.add(
                    RefusalLog.Kind.LIMIT,
                    () ->
                        "Forgetting the retained message on %s, for lack of room"
                            .formatted(
                                MqttText.quoted(
                                    Topics.of(evicted.key.stream(), evicted.key.suffix())))));
  }

  /** Keeps a message if it has RETAIN. One without a payload clears its topic. */
  void update(Lease message) {
    if (!PropertyHeaders.isRetained(message.headers())) {
      return;
    }
    Key key = new Key(new ChannelFilter(message.sender(), message.channel()), message.key());
    if (message.payload().length == 0) {
      byTopic.remove(key);
      return;
    }
    long headerBytes =
        (long) HEADER_BYTES * message.headers().size()
            + 3L * PropertyHeaders.wireBytes(message.headers());
    byTopic.put(key, new Copy(key, message), ENTRY_BYTES + headerBytes + message.payload().length);
  }

  @Nullable Copy get(Key key) {
    Copy message = byTopic.get(key);
    if (message != null && message.timeLeft().filter(Duration::isZero).isPresent()) {
      byTopic.remove(key);
      return null;
    }
    return message;
  }

  /** Returns the topics that these subscriptions match, oldest first. */
  List<Key> matching(SubscriptionSet subscriptions) {
    List<Key> keys = new ArrayList<>();
    byTopic.forEach(
        (key, message) -> {
          if (subscriptions.selects(key.stream(), key.suffix())) {
            keys.add(key);
          }
        });
    return keys;
  }

  /** Unlike the original, it keeps no other message in memory. */
  static final class Copy implements Message {
    private final Key key;
    private final String id;
    private final byte[] payload;
    private final Map<String, String> headers;
    private final @Nullable Duration lifetime;
    private final long copiedNs = System.nanoTime();

    private Copy(Key key, Message original) {
      this.key = key;
      id = original.id();
      payload = original.payload();
      headers = original.headers();
      lifetime = original.timeLeft().orElse(null);
    }

    @Override
    public String sender() {
      return String.valueOf(key.stream().sender());
    }

    @Override
    public String channel() {
      return String.valueOf(key.stream().channel());
    }

    @Override
    public byte[] payload() {
      return payload;
    }

    @Override
    public ByteBuffer buffer() {
      return ByteBuffer.wrap(payload).asReadOnlyBuffer();
    }

    @Override
    public Map<String, String> headers() {
      return headers;
    }

    @Override
    public String id() {
      return id;
    }

    @Override
    public boolean redelivered() {
      return true;
    }

    @Override
    public Optional<Duration> timeLeft() {
      return Optional.ofNullable(lifetime)
          .map(whole -> whole.minusNanos(System.nanoTime() - copiedNs))
          .map(left -> left.isNegative() ? Duration.ZERO : left);
    }
  }
}
