package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.proxy.ProxyDirection;
import dev.tactus.chaos.proxy.ProxyProtocol;
import dev.tactus.chaos.proxy.Toxic;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A toxic as the API shows it. Making one checks all of it.
 *
 * @param stream as it was written, since Toxiproxy echoes it so
 */
record ToxicSpec(
    String name,
    ToxicType type,
    String stream,
    double toxicity,
    ObjectNode attributes,
    Toxic.Effect effect) {
  private static final List<String> KEYS =
      List.of("name", "type", "stream", "toxicity", "attributes");

  static ToxicSpec of(JsonFields body, ProxyProtocol carried) {
    body.allowOnly("a toxic", "key", KEYS);
    String stream = body.text("stream").orElse("downstream");
    direction(stream);
    ToxicType type = ToxicType.of(body.text("type").orElse(""), carried);
    String name = body.text("name").orElse(type.label() + "_" + stream);
    return new ToxicSpec(name, type, stream, 1, type.defaults(carried), new Toxic.Noop())
        .updatedBy(body);
  }

  /** Clients send the name, type and stream back, which is fine as long as they are the same. */
  ToxicSpec updatedBy(JsonFields body) {
    body.allowOnly("a toxic", "key", KEYS);
    body.requireUnchanged("name", name, name::equals);
    body.requireUnchanged("type", type.label(), type.label()::equals);
    body.requireUnchanged("stream", stream, stream::equalsIgnoreCase);
    ObjectNode merged = body.get("attributes").map(this::merge).orElse(attributes);
    double chance = body.number("toxicity", toxicity, 1);
    return new ToxicSpec(name, type, stream, chance, merged, type.effect(merged));
  }

  private ObjectNode merge(JsonNode given) {
    JsonFields changes = new JsonFields("attributes", given);
    List<String> known = new ArrayList<>();
    attributes.fieldNames().forEachRemaining(known::add);
    changes.allowOnly(type.label(), "attribute", known);
    ObjectNode merged = attributes.deepCopy();
    known.forEach(key -> changes.get(key).ifPresent(value -> merged.set(key, value)));
    return merged;
  }

  ProxyDirection direction() {
    return direction(stream);
  }

  private static ProxyDirection direction(String stream) {
    return Stream.of(ProxyDirection.values())
        .filter(direction -> direction.label().equalsIgnoreCase(stream))
        .findFirst()
        .orElseThrow(
            () ->
                new ApiException(400, "stream was invalid, can be either upstream or downstream"));
  }

  /** Returns a value that stays equal when a client reads the toxic and writes it back. */
  List<Object> fingerprint() {
    List<Object> parts = new ArrayList<>(List.of(name, type, direction(), (float) toxicity));
    attributes.forEach(value -> parts.add(value.isNumber() ? value.asDouble() : value.asText()));
    return parts;
  }

  JsonNode toJson() {
    ObjectNode json = ApiResponse.JSON.createObjectNode().set("attributes", attributes);
    json.put("name", name).put("type", type.label()).put("stream", stream);
    return toxicity == Math.rint(toxicity)
        ? json.put("toxicity", (int) toxicity)
        : json.put("toxicity", toxicity);
  }
}
