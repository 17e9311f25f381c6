package dev.tactus.sidecar.topic;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A topic filter, with the wildcards of MQTT's section 4.7. */
public record TopicFilter(List<String> levels) {
  public static final String ONE_LEVEL = "+";
  public static final String ALL_LEVELS = "#";

  /** Throws {@link IllegalArgumentException} unless it is well formed. */
  public static TopicFilter parse(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("a topic filter cannot be empty");
    }
    List<String> levels = split(text);
    for (int i = 0; i < levels.size(); i++) {
      String level = levels.get(i);
      boolean wildcard =
          level.equals(ONE_LEVEL) || (level.equals(ALL_LEVELS) && i == levels.size() - 1);
      if (!wildcard && (level.contains(ONE_LEVEL) || level.contains(ALL_LEVELS))) {
        throw new IllegalArgumentException(
            "in " + MqttText.quoted(text) + ", + must be a whole level, and # the whole last one");
      }
    }
    return new TopicFilter(levels);
  }

  public static List<String> split(String topic) {
    return List.of(topic.split("/", -1));
  }

  /** Whether it ends in {@code #}. */
  public boolean isOpenEnded() {
    return levels.get(levels.size() - 1).equals(ALL_LEVELS);
  }

  /** Returns the text of a level, or null where any would match. */
  public @Nullable String literal(int index) {
    return index >= fixedLevels() || levels.get(index).equals(ONE_LEVEL) ? null : levels.get(index);
  }

  public boolean matches(List<String> topic) {
    return capture(topic) != null;
  }

  /** Returns the levels that its wildcards stand for in a topic, or null if it does not match. */
  @Nullable List<String> capture(List<String> topic) {
    int fixed = fixedLevels();
    if (topic.isEmpty() || topic.size() < fixed || (topic.size() > fixed && !isOpenEnded())) {
      return null;
    }
    if (literal(0) == null && topic.get(0).startsWith("$")) {
      return null;
    }
    List<String> captured = new ArrayList<>();
    for (int i = 0; i < topic.size(); i++) {
      String literal = literal(i);
      if (literal == null) {
        captured.add(topic.get(i));
      } else if (!literal.equals(topic.get(i))) {
        return null;
      }
    }
    return captured;
  }

  /** Returns its levels, with these in place of the wildcards. */
  List<String> fill(List<String> captured) {
    List<String> topic = new ArrayList<>();
    int next = 0;
    for (int i = 0; i < fixedLevels(); i++) {
      String literal = literal(i);
      topic.add(literal == null ? captured.get(next++) : literal);
    }
    topic.addAll(captured.subList(next, captured.size()));
    return topic;
  }

  /** Returns the filter of the topics that match both, or null if there are none. */
  @Nullable TopicFilter intersect(TopicFilter other) {
    int fixed = Math.max(fixedLevels(), other.fixedLevels());
    List<String> common = new ArrayList<>();
    for (int i = 0; i < fixed; i++) {
      String literal = literal(i) == null ? other.literal(i) : literal(i);
      common.add(literal == null ? ONE_LEVEL : literal);
    }
    if (isOpenEnded() && other.isOpenEnded()) {
      common.add(ALL_LEVELS);
    }
    return matches(common) && other.matches(common) ? new TopicFilter(common) : null;
  }

  private int fixedLevels() {
    return levels.size() - (isOpenEnded() ? 1 : 0);
  }

  @Override
  public String toString() {
    return String.join("/", levels);
  }
}
