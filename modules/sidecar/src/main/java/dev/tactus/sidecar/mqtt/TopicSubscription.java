package dev.tactus.sidecar.mqtt;

import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.sidecar.topic.TopicFilter;
import dev.tactus.sidecar.topic.TopicRule;
import java.util.List;

/** A granted subscription, with each way in which a message can match it. */
record TopicSubscription(Options options, TopicFilter filter, List<Route> routes) {
  /**
   * What the client asked for. The names of the components are keys in the {@link SessionFile}.
   *
   * @param qos as granted: 0 or 1
   */
  record Options(String filter, int qos, boolean retainAsPublished) {}

  /** Streams that may hold matching messages, and the rule that gives those their topics. */
  record Route(ChannelFilter streams, TopicRule rule) {}
}
