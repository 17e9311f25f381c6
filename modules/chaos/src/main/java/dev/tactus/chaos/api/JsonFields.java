package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** A JSON object, read as Toxiproxy reads one: names in any case, and null as absent. */
final class JsonFields {
  private final Map<String, JsonNode> values = new TreeMap<>();

  JsonFields(String what, JsonNode object) {
    if (!object.isObject()) {
      throw ApiException.badBody(what + " must be a JSON object");
    }
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      if (!field.getValue().isNull()) {
        values.put(field.getKey().toLowerCase(Locale.ROOT), field.getValue());
      }
    }
  }

  Set<String> names() {
    return values.keySet();
  }

  Optional<JsonNode> get(String name) {
    return Optional.ofNullable(values.get(name));
  }

  /** Takes an empty text as absent too. */
  Optional<String> text(String name) {
    return get(name, JsonNode::isTextual, "text").map(JsonNode::asText).filter(t -> !t.isEmpty());
  }

  Optional<Boolean> flag(String name) {
    return get(name, JsonNode::isBoolean, "true or false").map(JsonNode::asBoolean);
  }

  double number(String name, double fallback, long max) {
    return get(
            name,
            value -> value.isNumber() && value.asDouble() >= 0 && value.asDouble() <= (double) max,
            "a number from 0 to " + max)
        .map(JsonNode::asDouble)
        .orElse(fallback);
  }

  private Optional<JsonNode> get(String name, Predicate<JsonNode> valid, String expected) {
    Optional<JsonNode> value = get(name);
    if (value.isPresent() && !valid.test(value.get())) {
      throw ApiException.badBody(name + " must be " + expected + ", but is " + value.get());
    }
    return value;
  }
}
