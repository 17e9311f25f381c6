package dev.tactus.sidecar.mqtt;

import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.internal.receive.Lease;
import dev.tactus.internal.receive.LeaseConsumer;
import dev.tactus.internal.receive.LeaseSelector;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.topic.MqttText;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageIdVariableHeader;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttProperties.StringProperty;
import io.netty.handler.codec.mqtt.MqttPubReplyMessageVariableHeader;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttSubscribeMessage;
import io.netty.handler.codec.mqtt.MqttUnsubscribeMessage;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Publishes leased messages to a client, and confirms or rejects them by its PUBACKs. */
final class SubscribeHandler implements LeaseConsumer {
  /** The most messages that a client holds, unless its Receive Maximum is lower. */
  private static final int MAX_IN_FLIGHT = 1024;

  private final MqttBroker broker;
  private final SidecarContext sidecar;
  private final ConnectedClient client;
  private final MqttSession session;
  private final PublishPackets packets;
  private final Map<Integer, Lease> unacknowledged = new HashMap<>();

  /** These go ahead of any new message, so that no older value follows a newer one. */
  private final Set<RetainedMessages.Key> retainedDue = new LinkedHashSet<>();

  /** How many SUBACKs and UNSUBACKs wait for the session to be saved. */
  private int answersDue;

  /** Whether the lease table may have unregistered it because it was full. */
  private boolean stalled = true;

  SubscribeHandler(MqttBroker broker, ConnectedClient client, MqttSession session) {
    this.broker = broker;
    sidecar = broker.sidecar;
    this.client = client;
    this.session = session;
    packets = new PublishPackets(client, broker.log);
  }

  void subscribe(MqttSubscribeMessage packet) {
    SubscriptionChanges changes = new SubscriptionChanges(broker, client, session.subscriptions);
    MqttMessage answer = changes.subscribe(packet);
    retainedDue.addAll(broker.retained.matching(changes.wantingRetained()));
    apply(changes, answer);
  }

  void unsubscribe(MqttUnsubscribeMessage packet) {
    SubscriptionChanges changes = new SubscriptionChanges(broker, client, session.subscriptions);
    apply(changes, changes.unsubscribe(packet));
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
    while (!retainedDue.isEmpty() && canWrite()) {
      sendRetained(retainedDue.iterator().next());
    }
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
    retainedDue.clear();
  }

  boolean awaitsAcknowledgement() {
    return !unacknowledged.isEmpty();
  }

  @Override
  public Collection<ChannelFilter> filters() {
    return session.subscriptions.streams();
  }

  @Override
  public LeaseSelector selector() {
    return session.subscriptions;
  }

  @Override
  public boolean isOrdered() {
    return true;
  }

  @Override
  public boolean hasCapacity() {
    boolean room =
        unacknowledged.size() < Math.min(MAX_IN_FLIGHT, client.receiveMaximum())
            && retainedDue.isEmpty()
            && canWrite();
    stalled |= !room;
    return room;
  }

  @Override
  public void onLease(Lease lease) {
    ChannelFilter stream = new ChannelFilter(lease.sender(), lease.channel());
    SubscriptionSet.Match match =
        Objects.requireNonNull(session.subscriptions.match(stream, lease.key()));
    boolean retain = PropertyHeaders.isRetained(lease.headers());
    sidecar.onLeased(lease);
    int packetId = match.options().qos() == 0 ? 0 : freePacketId();
    MqttPublishMessage packet =
        packets.of(lease, match.topic(), packetId, retain && match.options().retainAsPublished());
    if (packet == null) {
      rejectAsTooLarge(lease, match.topic());
    } else if (packetId != 0) {
      unacknowledged.put(packetId, lease);
      client.publish(packet);
    } else {
      client
          .publish(packet)
          .addListener(write -> sidecar.loop.execute(() -> written(lease, write.isSuccess())));
    }
  }

  private boolean canWrite() {
    return answersDue == 0 && client.channel().isWritable() && !client.isClosed();
  }

  private void apply(SubscriptionChanges changes, MqttMessage answer) {
    pause();
    session.subscriptions = changes.result();
    CompletableFuture<Void> saved = broker.sessions.save(session);
    if (saved.isDone()) {
      client.reply(answer);
      return;
    }
    answersDue++;
    saved.thenRunAsync(
        () -> {
          answersDue--;
          client.reply(answer);
          resume();
        },
        sidecar.loop);
  }

  private void sendRetained(RetainedMessages.Key key) {
    retainedDue.remove(key);
    RetainedMessages.Copy message = broker.retained.get(key);
    SubscriptionSet.Match match = session.subscriptions.match(key.stream(), key.suffix());
    MqttPublishMessage packet =
        message == null || match == null ? null : packets.of(message, match.topic(), 0, true);
    if (packet != null) {
      client.publish(packet);
    }
  }

  private void rejectAsTooLarge(Lease lease, String topic) {
    String why = "the subscriber takes packets of at most " + client.largestPacket() + " bytes";
    broker.log.add(
        RefusalLog.Kind.MESSAGE,
        () -> "Rejected a message on %s for %s: %s".formatted(MqttText.quoted(topic), client, why));
    sidecar.loop.execute(() -> lease.reject(why));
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
      session.lastPacketId = session.lastPacketId % ConnectedClient.PACKET_IDS + 1;
    } while (unacknowledged.containsKey(session.lastPacketId));
    return session.lastPacketId;
  }
}
