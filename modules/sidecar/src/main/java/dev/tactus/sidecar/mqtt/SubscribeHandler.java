package dev.tactus.sidecar.mqtt;

import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.internal.receive.Lease;
import dev.tactus.internal.receive.LeaseConsumer;
import dev.tactus.sidecar.core.SidecarContext;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessageIdVariableHeader;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttProperties.IntegerProperty;
import io.netty.handler.codec.mqtt.MqttProperties.StringProperty;
import io.netty.handler.codec.mqtt.MqttProperties.UserProperty;
import io.netty.handler.codec.mqtt.MqttPubReplyMessageVariableHeader;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttPublishVariableHeader;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttSubscribeMessage;
import io.netty.handler.codec.mqtt.MqttUnsubscribeMessage;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Publishes leased messages to a client, and confirms or rejects them by its PUBACKs. */
final class SubscribeHandler implements LeaseConsumer {
  /** The most messages that a client holds, unless its Receive Maximum is lower. */
  private static final int MAX_IN_FLIGHT = 1024;

  /** At least the bytes of a PUBLISH that are not its topic, message id or payload. */
  private static final int OVERHEAD_BYTES = 64;

  private final SidecarContext sidecar;
  private final MqttSession client;
  private final TopicSubscriptions subscriptions;
  private final Map<Integer, Lease> unacknowledged = new HashMap<>();
  private int lastPacketId;

  /** Whether the lease table may have unregistered it because it was full. */
  private boolean stalled;

  SubscribeHandler(SidecarContext sidecar, MqttSession client) {
    this.sidecar = sidecar;
    this.client = client;
    subscriptions = new TopicSubscriptions(sidecar, client);
  }

  void subscribe(MqttSubscribeMessage packet) {
    pause();
    client.reply(subscriptions.add(packet));
  }

  void unsubscribe(MqttUnsubscribeMessage packet) {
    pause();
    client.reply(subscriptions.remove(packet));
  }

  void acknowledge(MqttMessageIdVariableHeader header) {
    Lease lease = unacknowledged.remove(header.messageId());
    if (lease == null) {
      return;
    }
    if (header instanceof MqttPubReplyMessageVariableHeader reply && reply.reasonCode() < 0) {
      String why =
          reply.properties().getProperty(MqttProperties.REASON_STRING)
                  instanceof StringProperty text
              ? text.value()
              : "the subscriber answered 0x%02X".formatted(reply.reasonCode());
      lease.reject(why);
    } else {
      lease.confirm();
    }
  }

  /** Asks for messages again, if it had stopped. */
  void resume() {
    if (stalled && hasCapacity()) {
      stalled = false;
      sidecar.leases.register(this);
    }
  }

  /** Releases all that the client has not acknowledged. */
  void end() {
    pause();
    sidecar.leases.release(this, List.copyOf(unacknowledged.values()));
    unacknowledged.clear();
  }

  boolean awaitsAcknowledgement() {
    return !unacknowledged.isEmpty();
  }

  @Override
  public Collection<ChannelFilter> filters() {
    return subscriptions.filters();
  }

  @Override
  public boolean isOrdered() {
    return true;
  }

  @Override
  public boolean hasCapacity() {
    boolean room =
        unacknowledged.size() < Math.min(MAX_IN_FLIGHT, client.receiveMaximum())
            && client.channel().isWritable()
            && !client.isClosed();
    stalled |= !room;
    return room;
  }

  @Override
  public void onLease(Lease lease) {

    String topic = Topics.of(lease);
    String id = client.isVersion5() ? lease.id() : "";
    int bytes = lease.payload().length + ByteBufUtil.utf8Bytes(topic) + id.length();
    if (bytes + OVERHEAD_BYTES > client.largestPacket()) {
      String why = "the subscriber takes packets of at most " + client.largestPacket() + " bytes";
      sidecar.loop.execute(() -> lease.reject(why));
    } else if (subscriptions.isAcknowledged(lease)) {
      int packetId = freePacketId();
      unacknowledged.put(packetId, lease);
      client.publish(packet(lease, topic, id, packetId));
    } else {
      client
          .publish(packet(lease, topic, id, 0))
          .addListener(write -> sidecar.loop.execute(() -> written(lease, write.isSuccess())));
    }
  }

  /** At QoS 0 a message counts as delivered once it is written to the socket. */
  private void written(Lease lease, boolean success) {
    if (success) {
      lease.confirm();
    } else {
      sidecar.leases.release(this, List.of(lease));
    }
  }

  private void pause() {
    sidecar.leases.unregister(this);
    stalled = true;
  }

  private int freePacketId() {
    do {
      lastPacketId = lastPacketId % MqttSession.PACKET_IDS + 1;
    } while (unacknowledged.containsKey(lastPacketId));
    return lastPacketId;
  }

  /** A packet id of 0 stands for QoS 0. */
  private MqttPublishMessage packet(Lease lease, String topic, String id, int packetId) {
    MqttQoS qos = packetId == 0 ? MqttQoS.AT_MOST_ONCE : MqttQoS.AT_LEAST_ONCE;
    boolean duplicate = packetId != 0 && lease.redelivered();
    MqttProperties properties =
        client.isVersion5() ? properties(lease, id) : MqttProperties.NO_PROPERTIES;
    return new MqttPublishMessage(
        new MqttFixedHeader(MqttMessageType.PUBLISH, duplicate, qos, false, 0),
        new MqttPublishVariableHeader(topic, packetId, properties),
        Unpooled.wrappedBuffer(lease.payload()));
  }

  private static MqttProperties properties(Lease lease, String id) {
    MqttProperties properties = new MqttProperties();
    properties.add(new UserProperty("tactus-id", id));
    if (lease.redelivered()) {
      properties.add(new UserProperty("tactus-redelivered", "true"));
    }
    Duration left = lease.timeLeft().orElse(null);
    if (left != null) {
      int seconds = (int) Math.min(Integer.MAX_VALUE, left.toSeconds() + 1);
      properties.add(new IntegerProperty(MqttProperties.PUBLICATION_EXPIRY_INTERVAL, seconds));
    }
    return properties;
  }
}
