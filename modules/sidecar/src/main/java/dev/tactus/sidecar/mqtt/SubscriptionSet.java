package dev.tactus.sidecar.mqtt;

import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.internal.receive.LeaseSelector;
import dev.tactus.sidecar.topic.TopicFilter;
import dev.tactus.sidecar.topic.TopicRule;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A session's subscriptions at one moment. A change makes a new set. */
final class SubscriptionSet implements LeaseSelector {
  static final SubscriptionSet EMPTY = new SubscriptionSet(List.of());

  /** Estimates of the memory of a route, and of a filter's level beside its text. */
  private static final int ROUTE_BYTES = 256;

  private static final int LEVEL_BYTES = 64;

  /** A message's topic for this client, and how it is to be sent. */
  record Match(String topic, TopicSubscription.Options options) {}

  private record Candidate(TopicSubscription subscription, TopicRule rule) {}

  private record Lookup(ChannelFilter stream, String suffix, @Nullable Match result) {}

  private final List<TopicSubscription> all;
  private final Map<ChannelFilter, List<Candidate>> byStreams = new HashMap<>();

  /** Most messages have the topic of the one before. */
  private @Nullable Lookup last;

  SubscriptionSet(Collection<TopicSubscription> subscriptions) {
    all = List.copyOf(subscriptions);
    for (TopicSubscription subscription : all) {
      for (TopicSubscription.Route route : subscription.routes()) {
        byStreams
            .computeIfAbsent(route.streams(), streams -> new ArrayList<>())
            .add(new Candidate(subscription, route.rule()));
      }
    }
  }

  /** Returns a copy to change, by the text of each filter. */
  Map<String, TopicSubscription> toMap() {
    Map<String, TopicSubscription> byFilter = new LinkedHashMap<>();
    all.forEach(each -> byFilter.put(each.options().filter(), each));
    return byFilter;
  }

  List<TopicSubscription.Options> options() {
    return all.stream().map(TopicSubscription::options).toList();
  }

  Set<ChannelFilter> streams() {
    return byStreams.keySet();
  }

  long bytes() {
    return all.stream().mapToLong(SubscriptionSet::bytes).sum();
  }

  static long bytes(TopicSubscription one) {
    return (long) ROUTE_BYTES * one.routes().size()
        + (long) LEVEL_BYTES * one.filter().levels().size()
        + 4L * one.options().filter().length();
  }

  @Override
  public boolean selects(ChannelFilter stream, String suffix) {
    return match(stream, suffix) != null;
  }

  /** Of overlapping subscriptions, the narrowest one with the highest QoS counts. */
  @Nullable Match match(ChannelFilter stream, String suffix) {
    if (all.isEmpty()) {
      return null;
    }
    if (last == null || !last.stream().equals(stream) || !last.suffix().equals(suffix)) {
      last = new Lookup(stream, suffix, find(stream, suffix));
    }
    return last.result();
  }

  private @Nullable Match find(ChannelFilter stream, String suffix) {
    List<String> canonical = TopicFilter.split(Topics.of(stream, suffix));
    Match best = null;
    for (ChannelFilter streams : stream.andWider()) {
      for (Candidate candidate : byStreams.getOrDefault(streams, List.of())) {
        TopicSubscription.Options options = candidate.subscription().options();
        if (best == null || options.qos() > best.options().qos()) {
          List<String> topic = candidate.rule().toOwn(canonical);
          if (topic != null && candidate.subscription().filter().matches(topic)) {
            best = new Match(String.join("/", topic), options);
          }
        }
      }
    }
    return best;
  }
}
