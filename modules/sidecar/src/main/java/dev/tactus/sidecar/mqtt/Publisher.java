package dev.tactus.sidecar.mqtt;

import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.sidecar.core.Alarm;
import dev.tactus.sidecar.core.Destination;
import dev.tactus.sidecar.core.Hub;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.codec.mqtt.MqttReasonCodes.PubAck;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Sends what a client publishes, in order. While the node has no room, the client is not read. */
final class Publisher {
  /** Reading goes on until so much is held up, so that pings and acknowledgements get through. */
  private static final int PAUSE_BYTES = 1 << 16;

  private static final int BOOKKEEPING_BYTES = 128;

  private record Publication(
      Destination to, byte[] payload, long expirySeconds, long cameNs, PubAcks.Slot slot) {
    int bytes() {
      return payload.length + BOOKKEEPING_BYTES;
    }

    /** Returns the time until it expires, which is negative once it has, or null for never. */
    @Nullable Duration timeLeft() {
      return expirySeconds == 0
          ? null
          : Duration.ofSeconds(expirySeconds).minusNanos(System.nanoTime() - cameNs);
    }
  }

  private final Hub hub;
  private final Client client;
  private final BooleanSupplier owesAcknowledgements;
  private final PubAcks acks;
  private final Alarm deadlock;
  private final Queue<Publication> heldUp = new ArrayDeque<>();
  private long heldUpBytes;
  private boolean paused;

  Publisher(Hub hub, Client client, BooleanSupplier owesAcknowledgements) {
    this.hub = hub;
    this.client = client;
    this.owesAcknowledgements = owesAcknowledgements;
    acks = new PubAcks(client);
    deadlock = new Alarm(hub);
  }

  void publish(MqttPublishMessage packet) {
    MqttQoS qos = packet.fixedHeader().qosLevel();
    MqttProperties properties = packet.variableHeader().properties();
    if (qos == MqttQoS.EXACTLY_ONCE) {
      throw new Violation(Disconnect.QOS_NOT_SUPPORTED, "QoS 2 is not supported; use QoS 1");
    }
    if (packet.fixedHeader().isRetain()) {
      throw new Violation(Disconnect.RETAIN_NOT_SUPPORTED, "retained messages are not supported");
    }
    if (properties.getProperty(MqttProperties.TOPIC_ALIAS) != null) {
      throw new Violation(Disconnect.TOPIC_ALIAS_INVALID, "topic aliases are not supported");
    }
    PubAcks.Slot slot =
        qos == MqttQoS.AT_MOST_ONCE
            ? acks.none()
            : acks.reserve(packet.variableHeader().packetId());
    long expirySeconds = Client.number(properties, MqttProperties.PUBLICATION_EXPIRY_INTERVAL, 0);
    String topic = packet.variableHeader().topicName();
    enqueue(topic, ByteBufUtil.getBytes(packet.payload()), expirySeconds, slot);
  }

  void publishWill(String topic, byte[] payload) {
    enqueue(topic, payload, 0, acks.none());
  }

  private void enqueue(String topic, byte[] payload, long expirySeconds, PubAcks.Slot slot) {
    Destination to;
    try {
      to = Topics.destination(hub, topic);
    } catch (IllegalArgumentException e) {
      slot.fail(PubAck.TOPIC_NAME_INVALID, String.valueOf(e.getMessage()));
      return;
    }
    Publication next = new Publication(to, payload, expirySeconds, System.nanoTime(), slot);
    if (heldUp.isEmpty() && trySend(next)) {
      return;
    }
    if (!hub.uploads().tryTake(next.bytes())) {
      client.disconnect(Disconnect.SERVER_BUSY, hub.uploads().exhausted());
      return;
    }
    heldUp.add(next);
    heldUpBytes += next.bytes();
    if (heldUp.size() == 1) {
      awaitRoom(next);
    }
    pushBack();
  }

  /** Returns false if it has to wait for room. */
  private boolean trySend(Publication next) {
    Duration left = next.timeLeft();
    if (left != null && (left.isNegative() || left.isZero())) {
      String why = "the message expired while it waited for room";
      next.slot().settle(new SendException(SendException.Reason.EXPIRED, false, why));
      return true;
    }
    SendOptions options =
        left == null ? SendOptions.DEFAULT : SendOptions.DEFAULT.withDeadline(left);
    SendException refusal =
        hub.outgoing().send(next.to(), next.payload(), options, next.slot()::settle);
    if (refusal != null && refusal.reason() == SendException.Reason.FULL) {
      return false;
    }
    if (refusal != null) {
      next.slot().settle(refusal);
    }
    return true;
  }

  private void awaitRoom(Publication next) {
    CompletableFuture<Void> room =
        hub.node().whenRoom(next.to().peer(), next.to().channel(), next.payload().length);
    Duration left = next.timeLeft();
    if (left != null) {
      room.orTimeout(left.toMillis() + 1, TimeUnit.MILLISECONDS);
    }
    room.whenCompleteAsync((free, expired) -> sendHeldUp(), hub.loop());
  }

  private void sendHeldUp() {
    for (Publication next = heldUp.peek(); next != null; next = heldUp.peek()) {
      if (!trySend(next)) {
        awaitRoom(next);
        break;
      }
      heldUp.remove();
      heldUpBytes -= next.bytes();
      hub.uploads().release(next.bytes());
    }
    pushBack();
  }

  private void pushBack() {
    if (paused != (heldUpBytes >= PAUSE_BYTES)) {
      paused = !paused;
      client.channel().config().setAutoRead(!paused);
      deadlock.clear();
      if (paused) {
        deadlock.set(hub.settings().clientTimeout(), this::breakDeadlock);
      }
    }
  }

  /** Two clients that flood each other could each wait for the other's unread acknowledgements. */
  private void breakDeadlock() {
    if (owesAcknowledgements.getAsBoolean()) {
      client.disconnect(
          Disconnect.QUOTA_EXCEEDED,
          "its acknowledgements are stuck behind messages that find no room;"
              + " publish and subscribe on separate connections");
    } else if (!client.isGone()) {
      deadlock.set(hub.settings().clientTimeout(), this::breakDeadlock);
    }
  }
}
