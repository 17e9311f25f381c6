package dev.tactus.sidecar.topic;

import dev.tactus.ChannelOptions;
import dev.tactus.Node;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Maps a client's own topics to canonical ones, {@code to/PEER/CHANNEL} or {@code
 * from/PEER/CHANNEL} with any further levels. The wildcards of the two filters pair up in order.
 *
 * @param anySender whether the peer is a {@code +} that pairs with none
 */
public record TopicRule(TopicFilter own, TopicFilter canonical, boolean anySender) {
  public static final String TO = "to";
  public static final String FROM = "from";

  /** The levels up to the channel. */
  public static final int ADDRESS_LEVELS = 3;

  /** Throws {@link IllegalArgumentException} unless the two make a rule that can match. */
  public static TopicRule parse(String ownText, String canonicalText) {
    TopicFilter own = TopicFilter.parse(ownText);
    TopicFilter canonical = TopicFilter.parse(canonicalText);
    String direction = String.valueOf(canonical.literal(0));
    if (!List.of(TO, FROM).contains(direction) || !reachesChannel(canonical)) {
      throw new IllegalArgumentException(
          "map a topic to to/PEER/CHANNEL or from/PEER/CHANNEL, not to "
              + MqttText.quoted(canonicalText));
    }
    if (!MqttText.clean(ownText + canonicalText).equals(ownText + canonicalText)) {
      throw new IllegalArgumentException("a topic may not hold control characters");
    }
    if (direction.equals(TO) && TO.equals(own.literal(0))) {
      throw new IllegalArgumentException("a topic that starts with to/ cannot be mapped");
    }
    checkNames(canonical);
    int extra = countOneLevel(canonical) - countOneLevel(own);
    boolean anySender = extra == 1 && direction.equals(FROM) && canonical.literal(1) == null;
    if ((extra != 0 && !anySender) || own.isOpenEnded() != canonical.isOpenEnded()) {
      throw new IllegalArgumentException(
          "%s and %s must have the same wildcards, so that no level is lost"
              .formatted(MqttText.quoted(ownText), MqttText.quoted(canonicalText)));
    }
    return new TopicRule(own, canonical, anySender);
  }

  /** Whether a canonical filter can match a topic that has a peer and a channel. */
  public static boolean reachesChannel(TopicFilter canonical) {
    return canonical.isOpenEnded() || canonical.levels().size() >= ADDRESS_LEVELS;
  }

  /** Whether it is for publishing, and not for subscribing. */
  public boolean isOutbound() {
    return TO.equals(canonical.literal(0));
  }

  /** Returns the canonical form of a topic, or null if the rule does not apply. */
  public @Nullable List<String> toCanonical(List<String> ownTopic) {
    List<String> captured = own.capture(ownTopic);
    if (captured == null) {
      return null;
    }
    List<String> all = new ArrayList<>(anySender ? List.of(TopicFilter.ONE_LEVEL) : List.of());
    all.addAll(captured);
    return canonical.fill(all);
  }

  /** Returns the canonical filter of what a client's filter matches through this rule, if any. */
  public @Nullable TopicFilter toCanonical(TopicFilter ownFilter) {
    TopicFilter common = own.intersect(ownFilter);
    List<String> levels = common == null ? null : toCanonical(common.levels());
    return levels == null ? null : new TopicFilter(levels);
  }

  /** Returns the client's name for a canonical topic, or null if it has none by this rule. */
  public @Nullable List<String> toOwn(List<String> canonicalTopic) {
    List<String> captured = canonical.capture(canonicalTopic);
    if (captured == null) {
      return null;
    }
    List<String> topic = own.fill(captured.subList(anySender ? 1 : 0, captured.size()));
    return topic.isEmpty() || topic.equals(List.of("")) ? null : topic;
  }

  private static int countOneLevel(TopicFilter filter) {
    return Collections.frequency(filter.levels(), TopicFilter.ONE_LEVEL);
  }

  /** No node runs yet, but a builder applies the same rule. */
  private static void checkNames(TopicFilter canonical) {
    Node.builder(Objects.requireNonNullElse(canonical.literal(1), "any"))
        .channel(Objects.requireNonNullElse(canonical.literal(2), "any"), ChannelOptions.DEFAULT);
  }

  @Override
  public String toString() {
    return own + ": " + canonical;
  }
}
