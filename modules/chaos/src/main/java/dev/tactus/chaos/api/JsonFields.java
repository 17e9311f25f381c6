package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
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
      String name = field.getKey().toLowerCase(Locale.ROOT);
      if (!field.getValue().isNull() && values.put(name, field.getValue()) != null) {
        throw ApiException.badBody(what + " has '" + name + "' twice");
      }
    }
  }

  /** Forgets a field that says nothing, and returns this object. */
  JsonFields without(String name, Predicate<JsonNode> meaningless) {
    get(name).filter(meaningless).ifPresent(value -> values.remove(name));
    return this;
  }

  /** Refuses any other name, which the message calls the owner's {@code kind}. */
  void allowOnly(String owner, String kind, List<String> known) {
    for (String name : values.keySet()) {
      if (!known.contains(name)) {
        throw ApiException.badBody(owner + " has no " + kind + " '" + name + "', only " + known);
      }
    }
  }

  void requireUnchanged(String name, String current, Predicate<String> same) {
    if (!text(name).map(same::test).orElse(true)) {
      throw ApiException.badBody(name + " cannot change, and is '" + current + "'");
    }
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

  Optional<JsonNode> list(String name) {
    return get(name, JsonNode::isArray, "an array");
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
