package dev.tactus.sidecar.topic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopicRuleTest {
  private static String text(List<String> levels) {
    return levels == null ? null : String.join("/", levels);
  }

  @ParameterizedTest
  @CsvSource({
    "a/#, a, true", "a/#, a/b/c, true", "a/+, a, false", "a/+, a/, true", "+/+, /a, true",
    "+, /a, false", "'#', $SYS/a, false", "+/a, $SYS/a, false", "$SYS/#, $SYS/a, true",
        "a, A, false"
  })
  void filtersMatchAsMqttSays(String filter, String topic, boolean expected) {
    assertThat(TopicFilter.parse(filter).matches(TopicFilter.split(topic))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "temp, to/hub/t, temp, to/hub/t",
    "tele/#, to/hub/t/#, tele, to/hub/t",
    "tele/#, to/hub/t/#, tele/a//b, to/hub/t/a//b",
    "+/state/+, from/+/s/+, lamp/state/1, from/lamp/s/1",
    "'#', to/hub/#, c/d, to/hub/c/d",
  })
  void aTopicMapsThereAndBack(String own, String canonical, String topic, String mapped) {
    TopicRule rule = TopicRule.parse(own, canonical);
    assertThat(text(rule.toCanonical(TopicFilter.split(topic)))).isEqualTo(mapped);
    assertThat(text(rule.toOwn(TopicFilter.split(mapped)))).isEqualTo(topic);
  }

  @ParameterizedTest
  @CsvSource({
    "cmd/+/#, from/hub/+/#, '#', from/hub/+/#",
    "cmd/+/#, from/hub/+/#, +/lamp, from/hub/lamp",
    "cmd/+/#, from/hub/+/#, cmd,",
    "cmd/+/#, from/hub/+/#, other/#,",
    "cmd, from/+/c, cmd/#, from/+/c",
    "$aws/#, from/hub/c/#, '#',",
  })
  void aFilterMapsToWhatItCanMatch(String own, String canonical, String filter, String mapped) {
    TopicFilter result = TopicRule.parse(own, canonical).toCanonical(TopicFilter.parse(filter));
    assertThat(result == null ? null : result.toString()).isEqualTo(mapped);
  }

  @ParameterizedTest
  @CsvSource({
    "a, hub/c, to/PEER/CHANNEL",
    "a, to/hub, to/PEER/CHANNEL",
    "a/#, to/hub/c, same wildcards",
    "a, to/+/c, same wildcards",
    "a+, to/hub/c, whole level",
    "to/x, to/hub/c, starts with to/",
    "a, to//c, has 0 bytes",
    "a, to/hub/, has 0 bytes",
  })
  void aRuleThatCannotWorkIsRefused(String own, String canonical, String why) {
    assertThatThrownBy(() -> TopicRule.parse(own, canonical)).hasMessageContaining(why);
  }
}
