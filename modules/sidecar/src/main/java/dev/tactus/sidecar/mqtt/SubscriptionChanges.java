package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.mqtt.packet.MqttViolation;
import dev.tactus.sidecar.topic.MqttText;
import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttMessageIdAndPropertiesVariableHeader;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttReasonCodes.SubAck;
import io.netty.handler.codec.mqtt.MqttReasonCodes.UnsubAck;
import io.netty.handler.codec.mqtt.MqttSubAckMessage;
import io.netty.handler.codec.mqtt.MqttSubAckPayload;
import io.netty.handler.codec.mqtt.MqttSubscribeMessage;
import io.netty.handler.codec.mqtt.MqttSubscriptionOption;
import io.netty.handler.codec.mqtt.MqttTopicSubscription;
import io.netty.handler.codec.mqtt.MqttUnsubscribeMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Applies one SUBSCRIBE or UNSUBSCRIBE to a copy of a session's subscriptions. */
final class SubscriptionChanges {
  private static final int MAX_SUBSCRIPTIONS = 1024;

  /** Fits as many filters of 256 bytes. */
  private static final long MAX_BYTES = 2 << 20;

  private final MqttBroker broker;
  private final ConnectedClient client;
  private final Map<String, TopicSubscription> byFilter;
  private final List<TopicSubscription> wantRetained = new ArrayList<>();
  private long bytes;
  private @Nullable String firstRefusal;

  SubscriptionChanges(MqttBroker broker, ConnectedClient client, SubscriptionSet before) {
    this.broker = broker;
    this.client = client;
    byFilter = before.toMap();
    bytes = before.bytes();
  }

  SubscriptionSet result() {
    return new SubscriptionSet(byFilter.values());
  }

  /** Returns the new subscriptions that are due the retained messages. */
  SubscriptionSet wantingRetained() {
    return new SubscriptionSet(wantRetained);
  }

  /** Returns the SUBACK. */
  MqttMessage subscribe(MqttSubscribeMessage packet) {
    SubAck[] codes =
        packet.payload().topicSubscriptions().stream().map(this::add).toArray(SubAck[]::new);
    return new MqttSubAckMessage(
        new MqttFixedHeader(MqttMessageType.SUBACK, false, MqttQoS.AT_MOST_ONCE, false, 0),
        new MqttMessageIdAndPropertiesVariableHeader(
            packet.variableHeader().messageId(),
            firstRefusal == null
                ? MqttProperties.NO_PROPERTIES
                : client.reason(firstRefusal, codes.length)),
        new MqttSubAckPayload(codes));
  }

  /** Returns the UNSUBACK. */
  MqttMessage unsubscribe(MqttUnsubscribeMessage packet) {
    MqttMessageBuilders.UnsubAckBuilder answer =
        MqttMessageBuilders.unsubAck().packetId(packet.variableHeader().messageId());
    for (String filter : packet.payload().topics()) {
      UnsubAck code =
          byFilter.remove(filter) == null ? UnsubAck.NO_SUBSCRIPTION_EXISTED : UnsubAck.SUCCESS;
      if (client.isVersion5()) {
        answer.addReasonCode(code.byteValue());
      }
    }
    return answer.build();
  }

  private SubAck add(MqttTopicSubscription wanted) {
    String filter = wanted.topicFilter();
    MqttSubscriptionOption asked = wanted.option();
    if (asked.isNoLocal() && Topics.isShared(filter)) {
      throw MqttViolation.protocolError("a shared subscription cannot have No Local");
    }
    int qos = Math.min(1, asked.qos().value());
    boolean keepsFlag = asked.isRetainAsPublished() || client.isBridge();
    TopicSubscription granted;
    try {
      granted = broker.topics.subscription(new TopicSubscription.Options(filter, qos, keepsFlag));
    } catch (IllegalArgumentException e) {
      return refuse(SubAck.TOPIC_FILTER_INVALID, String.valueOf(e.getMessage()));
    }
    boolean isNew = !byFilter.containsKey(filter);
    long more = isNew ? SubscriptionSet.bytes(granted) : 0;
    if (isNew && (byFilter.size() >= MAX_SUBSCRIPTIONS || bytes + more > MAX_BYTES)) {
      return refuse(
          SubAck.QUOTA_EXCEEDED,
          "%s is over a client's limit of %d subscriptions in %d MiB"
              .formatted(MqttText.quoted(filter), MAX_SUBSCRIPTIONS, MAX_BYTES >> 20));
    }
    bytes += more;
    byFilter.put(filter, granted);
    if (wantsRetained(asked, isNew) && !Topics.isShared(filter)) {
      wantRetained.add(granted);
    }
    return qos == 0 ? SubAck.GRANTED_QOS_0 : SubAck.GRANTED_QOS_1;
  }

  private static boolean wantsRetained(MqttSubscriptionOption asked, boolean isNew) {
    return switch (asked.retainHandling()) {
      case SEND_AT_SUBSCRIBE -> true;
      case SEND_AT_SUBSCRIBE_IF_NOT_YET_EXISTS -> isNew;
      case DONT_SEND_AT_SUBSCRIBE -> false;
    };
  }

  private SubAck refuse(SubAck code, String why) {
    broker.log.add(
        RefusalLog.Kind.SUBSCRIPTION, () -> "Refused a subscription of " + client + ": " + why);
    if (firstRefusal == null) {
      firstRefusal = why;
    }
    return client.isVersion5() ? code : SubAck.UNSPECIFIED_ERROR;
  }
}
