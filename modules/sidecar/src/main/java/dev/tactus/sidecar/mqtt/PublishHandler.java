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

  /** Reading goes on until so much is held up, so that pings and acknowledgements get through. */
  private static final int PAUSE_BYTES = 1 << 16;

  private final SidecarContext hub;
  private final MqttSession client;
  private final BooleanSupplier owesAcknowledgements;
  private final PubAckQueue acks;
  private final OneShotTimer deadlock;
  private final PublishQueue heldUp;
  private boolean paused;

  PublishHandler(SidecarContext hub, MqttSession client, BooleanSupplier owesAcknowledgements) {
    this.hub = hub;
    this.client = client;
    this.owesAcknowledgements = owesAcknowledgements;
    acks = new PubAckQueue(client);
    deadlock = new OneShotTimer(hub);
    heldUp = new PublishQueue(hub, this::pushBack);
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
    if (qos == MqttQoS.AT_LEAST_ONCE && packet.fixedHeader().isDup() && acks.owes(packetId)) {
      // A client of MQTT 3.1.1 may repeat a message whose PUBACK is slow to come.
      return;
    }
    PubAckQueue.Slot slot = qos == MqttQoS.AT_MOST_ONCE ? acks.none() : acks.reserve(packetId);
    String topic = packet.variableHeader().topicName();
    enqueue(topic, ByteBufUtil.getBytes(packet.payload()), properties, slot);
  }

  /**
   * Ends with the connection. What is held up takes room that all clients share, so it must not
   * wait for a dead peer. The client sends it again if it is at QoS 1, as it had no PUBACK.
   */
  void end(@Nullable MqttConnectPayload will) {
    heldUp.drop(each -> each.slot() != acks.none());
    if (will != null) {
      enqueue(will.willTopic(), will.willMessageInBytes(), will.willProperties(), acks.none());
    }
    if (heldUp.bytes() > 0) {
      hub.after(hub.settings().clientTimeout(), this::dropLeftovers);
    }
  }

  private void dropLeftovers() {
    int dropped = heldUp.drop(each -> true);
    if (dropped > 0) {
      LOG.warn(
          "Dropped {} messages that the MQTT client '{}' left behind, for want of room",
          dropped,
          client.id());
    }
  }

  private void enqueue(
      String topic, byte[] payload, MqttProperties properties, PubAckQueue.Slot slot) {
    Destination to;
    try {
      to = Topics.destination(hub, topic);
    } catch (IllegalArgumentException e) {
      slot.fail(PubAck.TOPIC_NAME_INVALID, String.valueOf(e.getMessage()));
      return;
    }
    long expirySeconds =
        MqttSession.number(properties, MqttProperties.PUBLICATION_EXPIRY_INTERVAL, 0);
    if (!heldUp.offer(new PendingPublish(to, payload, expirySeconds, System.nanoTime(), slot))) {
      client.lose(Disconnect.SERVER_BUSY, hub.uploads().exhausted());
    }
    pushBack();
  }

  private void pushBack() {
    if (paused != (heldUp.bytes() >= PAUSE_BYTES)) {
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
