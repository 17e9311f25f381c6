package dev.tactus.sidecar.mqtt;

import dev.tactus.Message;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.mailbox.Filter;
import dev.tactus.sidecar.mailbox.Letter;
import dev.tactus.sidecar.mailbox.Taker;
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

/** Publishes the mailbox's letters to a client, and turns its PUBACKs into verdicts. */
final class SubscribeHandler implements Taker {
  /** The most messages that a client holds, unless its Receive Maximum is lower. */
  private static final int WINDOW = 1024;

  /** At least the bytes of a PUBLISH that are not its topic, message id or payload. */
  private static final int OVERHEAD_BYTES = 64;

  private final SidecarContext hub;
  private final MqttSession client;
  private final TopicSubscriptions subscriptions;
  private final Map<Integer, Letter> unacknowledged = new HashMap<>();
  private int lastPacketId;

  /** Whether the mailbox may have dropped this taker for lack of room. */
  private boolean stalled;

  SubscribeHandler(SidecarContext hub, MqttSession client) {
    this.hub = hub;
    this.client = client;
    subscriptions = new TopicSubscriptions(hub, client);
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
    Letter letter = unacknowledged.remove(header.messageId());
    if (letter == null) {
      return;
    }
    if (header instanceof MqttPubReplyMessageVariableHeader reply && reply.reasonCode() < 0) {
      String why =
          reply.properties().getProperty(MqttProperties.REASON_STRING)
                  instanceof StringProperty text
              ? text.value()
              : "the subscriber answered 0x%02X".formatted(reply.reasonCode());
      hub.mailbox().reject(letter, why);
    } else {
      hub.mailbox().confirm(letter);
    }
  }

  /** Asks for messages again, if it had stopped. */
  void resume() {
    if (stalled && hasRoom()) {
      stalled = false;
      hub.mailbox().enlist(this);
    }
  }

  /** Gives back all that the client has not acknowledged. */
  void end() {
    pause();
    hub.mailbox().giveBack(this, List.copyOf(unacknowledged.values()));
    unacknowledged.clear();
  }

  boolean awaitsAcknowledgement() {
    return !unacknowledged.isEmpty();
  }

  @Override
  public Collection<Filter> filters() {
    return subscriptions.filters();
  }

  @Override
  public boolean keepsOrder() {
    return true;
  }

  @Override
  public boolean hasRoom() {
    boolean room =
        unacknowledged.size() < Math.min(WINDOW, client.receiveMaximum())
            && client.channel().isWritable()
            && !client.isGone();
    stalled |= !room;
    return room;
  }

  @Override
  public void take(Letter letter) {
    Message message = letter.message();
    String topic = Topics.of(message);
    String id = client.isVersion5() ? message.id() : "";
    int bytes = message.payload().length + ByteBufUtil.utf8Bytes(topic) + id.length();
    if (bytes + OVERHEAD_BYTES > client.largestPacket()) {
      String why = "the subscriber takes packets of at most " + client.largestPacket() + " bytes";
      hub.loop().execute(() -> hub.mailbox().reject(letter, why));
    } else if (subscriptions.isAcknowledged(message)) {
      int packetId = freePacketId();
      unacknowledged.put(packetId, letter);
      client.publish(packet(letter, topic, id, packetId));
    } else {
      client
          .publish(packet(letter, topic, id, 0))
          .addListener(write -> hub.loop().execute(() -> written(letter, write.isSuccess())));
    }
  }

  /** At QoS 0 the socket is as far as a message can be followed. */
  private void written(Letter letter, boolean success) {
    if (success) {
      hub.mailbox().confirm(letter);
    } else {
      hub.mailbox().giveBack(this, List.of(letter));
    }
  }

  private void pause() {
    hub.mailbox().withdraw(this);
    stalled = true;
  }

  private int freePacketId() {
    do {
      lastPacketId = lastPacketId % MqttSession.PACKET_IDS + 1;
    } while (unacknowledged.containsKey(lastPacketId));
    return lastPacketId;
  }

  /** A packet id of 0 stands for QoS 0. */
  private MqttPublishMessage packet(Letter letter, String topic, String id, int packetId) {
    MqttQoS qos = packetId == 0 ? MqttQoS.AT_MOST_ONCE : MqttQoS.AT_LEAST_ONCE;
    boolean duplicate = packetId != 0 && letter.redelivered();
    MqttProperties properties =
        client.isVersion5() ? properties(letter, id) : MqttProperties.NO_PROPERTIES;
    return new MqttPublishMessage(
        new MqttFixedHeader(MqttMessageType.PUBLISH, duplicate, qos, false, 0),
        new MqttPublishVariableHeader(topic, packetId, properties),
        Unpooled.wrappedBuffer(letter.message().payload()));
  }

  private static MqttProperties properties(Letter letter, String id) {
    MqttProperties properties = new MqttProperties();
    properties.add(new UserProperty("tactus-id", id));
    if (letter.redelivered()) {
      properties.add(new UserProperty("tactus-redelivered", "true"));
    }
    Duration left = letter.message().timeLeft().orElse(null);
    if (left != null) {
      int seconds = (int) Math.min(Integer.MAX_VALUE, left.toSeconds() + 1);
      properties.add(new IntegerProperty(MqttProperties.PUBLICATION_EXPIRY_INTERVAL, seconds));
    }
    return properties;
  }
}
