package dev.tactus.sidecar.mqtt;

import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.topic.MqttText;
import dev.tactus.sidecar.topic.Subtopic;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessageIdVariableHeader;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttQoS;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Turns what a client publishes into the node's messages, and sees to their outcomes. */
final class PublishHandler {
  private final MqttBroker broker;
  private final SidecarContext sidecar;
  private final ConnectedClient client;
  private final PublishHistory history;
  private final BackPressure pressure;
  private final PubAckQueue acks;
  private final SendOptions defaults;

  PublishHandler(
      MqttBroker broker, ConnectedClient client, PublishHistory history, BackPressure pressure) {
    this.broker = broker;
    sidecar = broker.sidecar;
    this.client = client;
    this.history = history;
    this.pressure = pressure;
    acks = new PubAckQueue(broker, client, history);
    boolean untilStored = sidecar.settings.broker().ackWhenStored();
    defaults = untilStored ? SendOptions.DEFAULT.untilStored() : SendOptions.DEFAULT;
  }

  void publish(MqttPublishMessage packet) {
    MqttFixedHeader header = packet.fixedHeader();
    Publication message =
        new Publication(
            packet.variableHeader().topicName(),
            ByteBufUtil.getBytes(packet.payload()),
            packet.variableHeader().properties(),
            header.isRetain());
    if (header.qosLevel() == MqttQoS.AT_MOST_ONCE) {
      send(message, null, false);
      return;
    }
    int packetId = packet.variableHeader().packetId();
    long fingerprint = PublishHistory.fingerprint(packetId, message);
    PublishReceipt original = history.findOriginal(packetId, fingerprint, header.isDup());
    if (original != null) {
      acks.add(original);
      return;
    }
    PublishReceipt receipt =
        new PublishReceipt(packetId, header.qosLevel() == MqttQoS.EXACTLY_ONCE, fingerprint);
    acks.add(receipt);
    history.open(receipt);
    send(message, receipt, header.isDup() || history.cameBefore(fingerprint));
  }

  /** Takes a PUBREL. */
  void release(MqttMessageIdVariableHeader header) {
    acks.complete(header.messageId());
  }

  void publishWill(Publication will) {
    send(will, null, false);
    dropQueuedLater();
  }

  /**
   * Called when the connection ends. Queued messages use memory that all clients share, so they
   * must not wait for a dead peer. Those that had no acknowledgement, the client sends again.
   */
  void end() {
    acks.end();
    pressure.end();
    history.onDisconnect();
    SendException noRoom = new SendException(SendException.Reason.FULL, false, "it found no room");
    for (PendingPublish left : pressure.queue.remove(each -> each.receipt() != null)) {
      PublishReceipt receipt = Objects.requireNonNull(left.receipt());
      // A deferred one still has its queue, and would keep this connection in memory.
      receipt.queue = null;
      receipt.settle(noRoom);
    }
    dropQueuedLater();
  }

  private void dropQueuedLater() {
    if (!pressure.queue.isEmpty()) {
      long sinceNs = System.nanoTime();
      sidecar.after(sidecar.settings.clientTimeout(), () -> dropQueuedBefore(sinceNs));
    }
  }

  private void dropQueuedBefore(long timeNs) {
    int dropped = pressure.queue.remove(each -> each.receivedNs() - timeNs <= 0).size();
    if (dropped > 0) {
      broker.countDropped(dropped);
      broker.log.add(
          RefusalLog.Kind.MESSAGE,
          () ->
              "Dropped %d messages that %s left queued, since the node had no room for them"
                  .formatted(dropped, client));
    }
  }

  private void send(Publication message, @Nullable PublishReceipt receipt, boolean repeat) {
    String topic = message.topic();
    Consumer<@Nullable SendException> outcome = failure -> settle(topic, receipt, failure);
    Topics.Address address;
    SendOptions options;
    try {
      address = broker.topics.address(topic);
      options = options(message, address.subtopic(), repeat);
    } catch (IllegalArgumentException e) {
      String why = String.valueOf(e.getMessage());
      outcome.accept(new SendException(SendException.Reason.UNKNOWN_PEER, false, why));
      return;
    }
    long expirySeconds =
        ConnectedClient.number(message.properties(), MqttProperties.PUBLICATION_EXPIRY_INTERVAL, 0);
    long nowNs = System.nanoTime();
    if (!pressure.queue.offer(
        new PendingPublish(
            address.to(), message.payload(), options, expirySeconds, nowNs, receipt, outcome))) {
      String why = sidecar.uploads.refusalText();
      outcome.accept(new SendException(SendException.Reason.FULL, false, why));
    }
  }

  /**
   * Only a subtopic is essential. Without one, a message goes to a peer that takes no headers, and
   * with or without one it goes if its other headers do not fit.
   */
  private SendOptions options(Publication message, @Nullable String subtopic, boolean repeat) {
    SendOptions options =
        subtopic == null
            ? defaults.withOptionalHeaders()
            : defaults.withHeader(Subtopic.HEADER, subtopic);
    MqttProperties properties = message.properties();
    if (repeat || UserPropertyHeaders.hasRedeliveredMark(properties)) {
      options =
          addIfFits(
              message, options, "mark", o -> o.withHeader(PropertyHeaders.REDELIVERED, "true"));
    }
    if (message.retain()) {
      options =
          addIfFits(
              message, options, "retain flag", o -> o.withHeader(PropertyHeaders.RETAIN, "true"));
    }
    if (!properties.isEmpty()) {
      options =
          addIfFits(
              message,
              options,
              "properties",
              o -> PropertyHeaders.addTo(o, properties, broker.topics));
    }
    return options;
  }

  private SendOptions addIfFits(
      Publication message, SendOptions options, String what, UnaryOperator<SendOptions> add) {
    String why;
    try {
      SendOptions more = add.apply(options);
      long bytes = (long) message.payload().length + PropertyHeaders.wireBytes(more.headers());
      if (bytes <= sidecar.node.maxMessageBytes() || more.equals(options)) {
        return more;
      }
      why = "a message has at most " + sidecar.node.maxMessageBytes() + " bytes, with its headers";
    } catch (IllegalArgumentException e) {
      why = String.valueOf(e.getMessage());
    }
    String line = "%s goes without its %s: %s".formatted(describe(message.topic()), what, why);
    broker.log.add(RefusalLog.Kind.LIMIT, () -> line);
    return options;
  }

  private void settle(
      String topic, @Nullable PublishReceipt receipt, @Nullable SendException failure) {
    if (receipt != null) {
      if (failure != null && !PublishReceipt.isTransient(failure)) {
        logFailure(topic, failure);
      }
      receipt.settle(failure);
    } else if (failure != null && failure.reason() != SendException.Reason.EXPIRED) {
      logFailure(topic, failure);
      broker.countDropped(1);
      acks.onSettled(failure);
    }
  }

  private void logFailure(String topic, SendException failure) {
    broker.log.add(
        RefusalLog.Kind.MESSAGE, () -> describe(topic) + " failed: " + failure.getMessage());
  }

  private String describe(String topic) {
    return "A message of " + client + " to " + MqttText.quoted(topic);
  }
}
