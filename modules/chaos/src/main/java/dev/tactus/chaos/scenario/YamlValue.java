package dev.tactus.chaos.scenario;

import dev.tactus.chaos.yaml.YamlDocument;
import dev.tactus.chaos.yaml.YamlException;
import dev.tactus.faults.internal.Units;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** A value in a YAML file, under its key, whose errors name its line. */
record YamlValue(String key, Node node) {
  static YamlValue parse(String text) {
    Node root =
        YamlDocument.parse(text).orElseThrow(() -> new IllegalArgumentException("is empty"));
    return new YamlValue("a scenario", root);
  }

  int line() {
    return YamlDocument.line(node);
  }

  YamlException error(String cause) {
    return new YamlException(node, cause);
  }

  /** Runs a step, and adds this value's line to any error. */
  <T> T withLine(Supplier<T> step) {
    try {
      return step.get();
    } catch (YamlException placed) {
      throw placed;
    } catch (IllegalArgumentException refused) {
      throw error(String.valueOf(refused.getMessage()));
    }
  }

  <T> T as(Function<String, T> reader) {
    return withLine(() -> reader.apply(text()));
  }

  boolean isMap() {
    return node instanceof MappingNode;
  }

  String text() {
    if (node instanceof ScalarNode scalar) {
      return scalar.getValue().strip();
    }
    throw error(key + " must be a single value");
  }

  Duration time() {
    return as(text -> Units.time(key, text));
  }

  long integer() {
    return as(text -> Units.whole(key, text.replace("_", "")));
  }

  long count() {
    if (integer() < 0) {
      throw error(key + " must be 0 or more, but is " + integer());
    }
    return integer();
  }

  boolean flag() {
    return choice(List.of("true", "yes", "on", "false", "no", "off")) < 3;
  }

  /** Returns the index of this word among the choices, in any letter case. */
  int choice(List<String> choices) {
    int index = choices.indexOf(normalize(text()));
    if (index < 0) {
      throw error(
          key + " must be one of " + String.join(", ", choices) + ", but is '" + text() + "'");
    }
    return index;
  }

  <E extends Enum<E>> E choice(E[] values) {
    return values[choice(Stream.of(values).map(value -> normalize(value.name())).toList())];
  }

  /** Takes a single value as a list of one. */
  List<YamlValue> items() {
    if (node instanceof SequenceNode list) {
      return list.getValue().stream().map(item -> new YamlValue(key, item)).toList();
    }
    return isBlank() ? List.of() : List.of(this);
  }

  /** Returns each key, as a value of its own, with its value. */
  Map<YamlValue, YamlValue> entries() {
    Map<YamlValue, YamlValue> entries = new LinkedHashMap<>();
    if (node instanceof MappingNode map) {
      for (NodeTuple entry : map.getValue()) {
        YamlValue name = new YamlValue("a key", entry.getKeyNode());
        entries.put(name, new YamlValue(normalize(name.text()), entry.getValueNode()));
      }
    } else if (!isBlank()) {
      throw error(key + " must be a mapping of keys to values");
    }
    return entries;
  }

  /** Reads a mapping that may have only these keys, each once. */
  Fields fields(String... known) {
    Map<String, YamlValue> values = new LinkedHashMap<>();
    entries()
        .forEach(
            (name, value) -> {
              if (!List.of(known).contains(value.key())) {
                throw name.error(
                    key + " has no key '" + name.text() + "', only " + String.join(", ", known));
              }
              if (values.put(value.key(), value) != null) {
                throw name.error("'" + name.text() + "' is given twice");
              }
            });
    return new Fields(this, values);
  }

  private boolean isBlank() {
    return node instanceof ScalarNode scalar && scalar.getValue().isEmpty();
  }

  private static String normalize(String word) {
    return word.toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The values of a mapping. */
  record Fields(YamlValue map, Map<String, YamlValue> values) {
    Optional<YamlValue> get(String key) {
      return Optional.ofNullable(values.get(key));
    }

    YamlValue require(String key) {
      return get(key).orElseThrow(() -> map.error(map.key() + " needs '" + key + "'"));
    }
  }
}
