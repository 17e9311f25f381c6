package dev.tactus.sidecar.mqtt;

import static dev.tactus.sidecar.topic.TopicRule.ADDRESS_LEVELS;
import static dev.tactus.sidecar.topic.TopicRule.FROM;
import static dev.tactus.sidecar.topic.TopicRule.TO;

import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.sidecar.core.Destination;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.topic.MqttText;
import dev.tactus.sidecar.topic.TopicFilter;
import dev.tactus.sidecar.topic.TopicRule;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Maps topics to peers and channels. What does not fit gets an IllegalArgumentException. */
final class Topics {
  private static final String SHARE = "$share/";

  /** Where a topic leads. The subtopic is null if the topic ends with the channel. */
  record Address(Destination to, @Nullable String subtopic) {}

  private final SidecarContext sidecar;
  private final List<TopicRule> outbound;

  /** The table's rules, and then the one that leaves {@code from/} topics as they are. */
  private final List<TopicRule> inbound = new ArrayList<>();

  /** Lets a client subscribe to the topic that its peers publish to. */
  private final TopicRule toThisNode;

  Topics(SidecarContext sidecar) {
    this.sidecar = sidecar;
    List<TopicRule> table = sidecar.settings.broker().topics();
    outbound = table.stream().filter(TopicRule::isOutbound).toList();
    table.stream().filter(rule -> !rule.isOutbound()).forEach(inbound::add);
    inbound.add(TopicRule.parse("from/#", "from/#"));
    TopicFilter own = TopicFilter.parse("to/" + sidecar.node.name() + "/#");
    toThisNode = new TopicRule(own, TopicFilter.parse("from/+/#"), true);
  }

  static boolean isShared(String filter) {
    return filter.startsWith(SHARE);
  }

  /** Returns the canonical topic of a stream's message. */
  static String of(ChannelFilter stream, String suffix) {
    return FROM + "/" + stream.sender() + "/" + stream.channel() + suffix;
  }

  Address address(String topic) {
    List<String> own = TopicFilter.split(topic);
    List<String> levels = own.get(0).equals(TO) ? own : toCanonical(outbound, own);
    if (levels == null || levels.size() < ADDRESS_LEVELS) {
      throw new IllegalArgumentException(
          "publish to to/PEER/CHANNEL, or map " + MqttText.quoted(topic) + " in mqtt-topics");
    }
    sidecar.checkPeer(levels.get(1));
    sidecar.checkChannel(levels.get(2));
    List<String> further = levels.subList(ADDRESS_LEVELS, levels.size());
    return new Address(
        new Destination(levels.get(1), levels.get(2)),
        further.isEmpty() ? null : String.join("/", further));
  }

  /**
   * Returns what a client of another node must publish to, for its message to arrive here under a
   * Response Topic. One that could not arrive here stays as it is.
   */
  String responseTopicForPeers(String topic) {
    List<String> own = TopicFilter.split(topic);
    List<String> levels = own.get(0).equals(TO) ? null : toCanonical(inbound, own);
    if (levels == null || levels.size() < ADDRESS_LEVELS) {
      return topic;
    }
    String fromChannel = String.join("/", levels.subList(2, levels.size()));
    return TO + "/" + sidecar.node.name() + "/" + fromChannel;
  }

  /** Refuses a filter that could never match, so that a typo shows at once. */
  TopicSubscription subscription(TopicSubscription.Options options) {
    TopicFilter filter = TopicFilter.parse(withoutShareName(options.filter()));
    List<TopicRule> rules = new ArrayList<>(inbound);
    if (TO.equals(filter.literal(0)) && sidecar.node.name().equals(filter.literal(1))) {
      rules.add(toThisNode);
    }
    List<TopicSubscription.Route> routes = new ArrayList<>();
    String why = "subscribe to from/PEER/CHANNEL, or map it in mqtt-topics";
    for (TopicRule rule : rules) {
      TopicFilter canonical = rule.toCanonical(filter);
      try {
        if (canonical != null && TopicRule.reachesChannel(canonical)) {
          routes.add(new TopicSubscription.Route(streams(canonical), rule));
        }
      } catch (IllegalArgumentException badName) {
        why = String.valueOf(badName.getMessage());
      }
    }
    if (routes.isEmpty()) {
      throw new IllegalArgumentException(
          "no topic can match " + MqttText.quoted(options.filter()) + ": " + why);
    }
    return new TopicSubscription(options, filter, routes);
  }

  private ChannelFilter streams(TopicFilter canonical) {
    String sender = canonical.literal(1);
    String channel = canonical.literal(2);
    if (sender != null) {
      sidecar.checkPeer(sender);
    }
    if (channel != null) {
      sidecar.checkChannel(channel);
    }
    return new ChannelFilter(sender, channel);
  }

  /** All subscribers share messages, so the name of a group adds nothing. */
  private static String withoutShareName(String filter) {
    if (!isShared(filter)) {
      return filter;
    }
    int end = filter.indexOf('/', SHARE.length());
    if (end < 0 || !filter.substring(SHARE.length(), end).matches("[^+#]+")) {
      throw new IllegalArgumentException(
          "write $share/NAME/FILTER, not " + MqttText.quoted(filter));
    }
    return filter.substring(end + 1);
  }

  private static @Nullable List<String> toCanonical(List<TopicRule> rules, List<String> topic) {
    for (TopicRule rule : rules) {
      List<String> canonical = rule.toCanonical(topic);
      if (canonical != null) {
        return canonical;
      }
    }
    return null;
  }
}
