package dev.tactus.chaos.scenario;

import dev.tactus.chaos.yaml.YamlDocument;
import dev.tactus.chaos.yaml.YamlMistake;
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
record Yaml(String key, Node node) {
  static Yaml parse(String text) {
    Node root =
        YamlDocument.parse(text).orElseThrow(() -> new IllegalArgumentException("is empty"));
    return new Yaml("a scenario", root);
  }

  int line() {
    return YamlDocument.line(node);
  }

  YamlMistake wrong(String cause) {
    return new YamlMistake(node, cause);
  }

  /** Blames this value for what a step refuses. */
  <T> T check(Supplier<T> step) {
    try {
      return step.get();
    } catch (YamlMistake placed) {
      throw placed;
    } catch (IllegalArgumentException refused) {
      throw wrong(String.valueOf(refused.getMessage()));
    }
  }

  <T> T as(Function<String, T> reader) {
    return check(() -> reader.apply(text()));
  }

  boolean isMap() {
    return node instanceof MappingNode;
  }

  String text() {
    if (node instanceof ScalarNode scalar) {
      return scalar.getValue().strip();
    }
    throw wrong(key + " must be a single value");
  }

  Duration time() {
    return as(text -> Units.time(key, text));
  }

  long whole() {
    return as(text -> Units.whole(key, text.replace("_", "")));
  }

  long count() {
    if (whole() < 0) {
      throw wrong(key + " must be 0 or more, but is " + whole());
    }
    return whole();
  }

  boolean flag() {
    return choice(List.of("true", "yes", "on", "false", "no", "off")) < 3;
  }

  /** Returns the place of this word among the choices, in any letter case. */
  int choice(List<String> choices) {
    int index = choices.indexOf(normal(text()));
    if (index < 0) {
      throw wrong(
          key + " must be one of " + String.join(", ", choices) + ", but is '" + text() + "'");
    }
    return index;
  }

  <E extends Enum<E>> E choice(E[] values) {
    return values[choice(Stream.of(values).map(value -> normal(value.name())).toList())];
  }

  /** Takes a single value as a list of one. */
  List<Yaml> items() {
    if (node instanceof SequenceNode list) {
      return list.getValue().stream().map(item -> new Yaml(key, item)).toList();
    }
    return isBlank() ? List.of() : List.of(this);
  }

  /** Returns each key, as a value of its own, with what stands under it. */
  Map<Yaml, Yaml> entries() {
    Map<Yaml, Yaml> entries = new LinkedHashMap<>();
    if (node instanceof MappingNode map) {
      for (NodeTuple entry : map.getValue()) {
        Yaml name = new Yaml("a key", entry.getKeyNode());
        entries.put(name, new Yaml(normal(name.text()), entry.getValueNode()));
      }
    } else if (!isBlank()) {
      throw wrong(key + " must be a mapping of keys to values");
    }
    return entries;
  }

  /** Reads a mapping that may have only these keys, each once. */
  Fields fields(String... known) {
    Map<String, Yaml> values = new LinkedHashMap<>();
    entries()
        .forEach(
            (name, value) -> {
              if (!List.of(known).contains(value.key())) {
                throw name.wrong(
                    key + " has no key '" + name.text() + "', only " + String.join(", ", known));
              }
              if (values.put(value.key(), value) != null) {
                throw name.wrong("'" + name.text() + "' is given twice");
              }
            });
    return new Fields(this, values);
  }

  private boolean isBlank() {
    return node instanceof ScalarNode scalar && scalar.getValue().isEmpty();
  }

  private static String normal(String word) {
    return word.toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The values of a mapping. */
  record Fields(Yaml map, Map<String, Yaml> values) {
    Optional<Yaml> get(String key) {
      return Optional.ofNullable(values.get(key));
    }

    Yaml need(String key) {
      return get(key).orElseThrow(() -> map.wrong(map.key() + " needs '" + key + "'"));
    }
  }
}
