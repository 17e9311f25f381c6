package dev.tactus.sidecar.mqtt;

import dev.tactus.Message;
import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.sidecar.core.SidecarContext;
import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttMessageIdAndPropertiesVariableHeader;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.handler.codec.mqtt.MqttReasonCodes.SubAck;
import io.netty.handler.codec.mqtt.MqttReasonCodes.UnsubAck;
import io.netty.handler.codec.mqtt.MqttSubAckMessage;
import io.netty.handler.codec.mqtt.MqttSubAckPayload;
import io.netty.handler.codec.mqtt.MqttSubscribeMessage;
import io.netty.handler.codec.mqtt.MqttTopicSubscription;
import io.netty.handler.codec.mqtt.MqttUnsubscribeMessage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** One client's topic filters, with the QoS that each was granted. */
final class TopicSubscriptions {
  private static final int MAX_SUBSCRIPTIONS = 1024;

  private record Granted(ChannelFilter filter, boolean acknowledged) {}

  private final SidecarContext sidecar;
  private final MqttSession client;
  private final Map<String, Granted> byTopic = new HashMap<>();

  /** Whether any subscription with the filter has QoS 1. */
  private Map<ChannelFilter, Boolean> byFilter = Map.of();

  TopicSubscriptions(SidecarContext sidecar, MqttSession client) {
    this.sidecar = sidecar;
    this.client = client;
  }

  Set<ChannelFilter> filters() {
    return byFilter.keySet();
  }

  /** Of overlapping subscriptions, the highest QoS counts. */
  boolean isAcknowledged(Message message) {
    for (ChannelFilter filter : new ChannelFilter(message.sender(), message.channel()).andWider()) {
      if (byFilter.getOrDefault(filter, false)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the SUBACK. */
  MqttMessage add(MqttSubscribeMessage packet) {
    MqttMessageIdAndPropertiesVariableHeader header = packet.idAndPropertiesVariableHeader();
    if (header.properties().getProperty(MqttProperties.SUBSCRIPTION_IDENTIFIER) != null) {
      throw new MqttViolation(
          Disconnect.SUBSCRIPTION_IDENTIFIERS_NOT_SUPPORTED,
          "subscription identifiers are not supported");
    }
    checkNotEmpty(packet.payload().topicSubscriptions());
    List<SubAck> codes = new ArrayList<>();
    List<String> errors = new ArrayList<>();
    for (MqttTopicSubscription wanted : packet.payload().topicSubscriptions()) {
      SubAck code = add(wanted, errors);
      codes.add(code.byteValue() < 0 && !client.isVersion5() ? SubAck.UNSPECIFIED_ERROR : code);
    }
    index();
    return new MqttSubAckMessage(
        new MqttFixedHeader(MqttMessageType.SUBACK, false, MqttQoS.AT_MOST_ONCE, false, 0),
        new MqttMessageIdAndPropertiesVariableHeader(
            header.messageId(),
            errors.isEmpty()
                ? MqttProperties.NO_PROPERTIES
                : client.reason(errors.get(0), codes.size())),
        new MqttSubAckPayload(codes.toArray(SubAck[]::new)));
  }

  /** Returns the UNSUBACK. */
  MqttMessage remove(MqttUnsubscribeMessage packet) {
    checkNotEmpty(packet.payload().topics());
    MqttMessageBuilders.UnsubAckBuilder answer =
        MqttMessageBuilders.unsubAck().packetId(packet.variableHeader().messageId());
    for (String topic : packet.payload().topics()) {
      UnsubAck code =
          byTopic.remove(topic) == null ? UnsubAck.NO_SUBSCRIPTION_EXISTED : UnsubAck.SUCCESS;
      if (client.isVersion5()) {
        answer.addReasonCode(code.byteValue());
      }
    }
    index();
    return answer.build();
  }

  private SubAck add(MqttTopicSubscription wanted, List<String> errors) {
    String topic = wanted.topicFilter();
    if (topic.startsWith("$share/")) {
      errors.add("subscribers share messages already; subscribe without $share");
      return SubAck.SHARED_SUBSCRIPTIONS_NOT_SUPPORTED;
    }
    if (byTopic.size() >= MAX_SUBSCRIPTIONS && !byTopic.containsKey(topic)) {
      errors.add("a client has at most " + MAX_SUBSCRIPTIONS + " subscriptions");
      return SubAck.QUOTA_EXCEEDED;
    }
    try {
      boolean acknowledged = wanted.qualityOfService() != MqttQoS.AT_MOST_ONCE;
      byTopic.put(topic, new Granted(Topics.filter(sidecar, topic), acknowledged));
      return acknowledged ? SubAck.GRANTED_QOS_1 : SubAck.GRANTED_QOS_0;
    } catch (IllegalArgumentException e) {
      errors.add(String.valueOf(e.getMessage()));
      return SubAck.TOPIC_FILTER_INVALID;
    }
  }

  private void index() {
    byFilter =
        byTopic.values().stream()
            .collect(Collectors.toMap(Granted::filter, Granted::acknowledged, Boolean::logicalOr));
  }

  private static void checkNotEmpty(List<?> topics) {
    if (topics.isEmpty()) {
      throw new MqttViolation(Disconnect.PROTOCOL_ERROR, "it named no topic filter");
    }
  }
}
