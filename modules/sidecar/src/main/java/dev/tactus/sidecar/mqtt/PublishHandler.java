package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.Destination;
import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.mqtt.MqttConnectPayload;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.codec.mqtt.MqttReasonCodes.PubAck;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends what a client publishes, in order. While the node has no room, the client is not read. */
final class PublishHandler {
  private static final Logger LOG = LoggerFactory.getLogger(PublishHandler.class);

  /** Reading goes on until so much is queued, so that pings and acknowledgements get through. */
  private static final int PAUSE_BYTES = 1 << 16;

  private final SidecarContext sidecar;
  private final MqttSession client;
  private final BooleanSupplier hasUnacknowledged;
  private final PubAckQueue acks;
  private final OneShotTimer deadlockTimer;
  private final PublishQueue queue;
  private boolean paused;

  PublishHandler(SidecarContext sidecar, MqttSession client, BooleanSupplier hasUnacknowledged) {
    this.sidecar = sidecar;
    this.client = client;
    this.hasUnacknowledged = hasUnacknowledged;
    acks = new PubAckQueue(client);
    deadlockTimer = new OneShotTimer(sidecar);
    queue = new PublishQueue(sidecar, this::updateAutoRead);
  }

  void publish(MqttPublishMessage packet) {
    MqttQoS qos = packet.fixedHeader().qosLevel();
    MqttProperties properties = packet.variableHeader().properties();
    if (qos == MqttQoS.EXACTLY_ONCE) {
      throw new MqttViolation(Disconnect.QOS_NOT_SUPPORTED, "QoS 2 is not supported; use QoS 1");
    }
    if (packet.fixedHeader().isRetain()) {
      throw new MqttViolation(
          Disconnect.RETAIN_NOT_SUPPORTED, "retained messages are not supported");
    }
    if (properties.getProperty(MqttProperties.TOPIC_ALIAS) != null) {
      throw new MqttViolation(Disconnect.TOPIC_ALIAS_INVALID, "topic aliases are not supported");
    }
    int packetId = packet.variableHeader().packetId();
    if (qos == MqttQoS.AT_LEAST_ONCE && packet.fixedHeader().isDup() && acks.isPending(packetId)) {
      // A client of MQTT 3.1.1 may repeat a message whose PUBACK is slow to come.
      return;
    }
    PubAckQueue.Slot slot = qos == MqttQoS.AT_MOST_ONCE ? acks.qos0() : acks.reserve(packetId);
    String topic = packet.variableHeader().topicName();
    enqueue(topic, ByteBufUtil.getBytes(packet.payload()), properties, slot);
  }

  /**
   * Called when the connection ends. Queued messages use memory that all clients share, so they
   * must not wait for a dead peer. At QoS 1 the client sends them again, since it had no PUBACK.
   */
  void end(@Nullable MqttConnectPayload will) {
    queue.drop(each -> each.slot() != acks.qos0());
    if (will != null) {
      enqueue(will.willTopic(), will.willMessageInBytes(), will.willProperties(), acks.qos0());
    }
    if (queue.bytes() > 0) {
      sidecar.after(sidecar.settings.clientTimeout(), this::dropQueued);
    }
  }

  private void dropQueued() {
    int dropped = queue.drop(each -> true);
    if (dropped > 0) {
      LOG.warn(
          "Dropped {} messages that the MQTT client '{}' left queued, since the node had no room for them",
          dropped,
          client.id());
    }
  }

  private void enqueue(
      String topic, byte[] payload, MqttProperties properties, PubAckQueue.Slot slot) {
    Destination to;
    try {
      to = Topics.destination(sidecar, topic);
    } catch (IllegalArgumentException e) {
      slot.fail(PubAck.TOPIC_NAME_INVALID, String.valueOf(e.getMessage()));
      return;
    }
    long expirySeconds =
        MqttSession.number(properties, MqttProperties.PUBLICATION_EXPIRY_INTERVAL, 0);
    if (!queue.offer(new PendingPublish(to, payload, expirySeconds, System.nanoTime(), slot))) {
      client.failUnacknowledged(Disconnect.SERVER_BUSY, sidecar.uploads.refusalText());
    }
    updateAutoRead();
  }

  private void updateAutoRead() {
    if (paused != (queue.bytes() >= PAUSE_BYTES)) {
      paused = !paused;
      client.channel().config().setAutoRead(!paused);
      deadlockTimer.cancel();
      if (paused) {
        deadlockTimer.set(sidecar.settings.clientTimeout(), this::breakDeadlock);
      }
    }
  }

  /** Two clients that flood each other could each wait for the other's unread acknowledgements. */
  private void breakDeadlock() {
    if (hasUnacknowledged.getAsBoolean()) {
      client.disconnect(
          Disconnect.QUOTA_EXCEEDED,
          "its acknowledgements are stuck behind messages that find no room;"
              + " publish and subscribe on separate connections");
    } else if (!client.isClosed()) {
      deadlockTimer.set(sidecar.settings.clientTimeout(), this::breakDeadlock);
    }
  }
}
