package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.proxy.Direction;
import dev.tactus.chaos.proxy.Proxy;
import dev.tactus.chaos.proxy.Toxic;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A proxy and its toxics, as the API shows and changes them. */
final class Toxics {
  private static final int MAX_TOXICS = 64;

  private final Proxy proxy;
  private final long seed;
  private final Map<String, Entry> entries = new LinkedHashMap<>();

  /** The stream is kept as it was written, since Toxiproxy echoes it so. */
  private record Entry(
      String name, String type, String stream, double toxicity, ObjectNode attributes) {
    Direction direction() {
      return Stream.of(Direction.values())
          .filter(direction -> direction.label().equalsIgnoreCase(stream))
          .findFirst()
          .orElseThrow(
              () ->
                  new ApiException(
                      400, "stream was invalid, can be either upstream or downstream"));
    }

    Entry changedBy(Fields body) {
      ObjectNode merged =
          body.get("attributes")
              .map(given -> ToxicTypes.merge(type, attributes, given))
              .orElse(attributes);
      return new Entry(name, type, stream, body.number("toxicity", toxicity, 1), merged);
    }

    JsonNode toJson() {
      ObjectNode json = Reply.JSON.createObjectNode().set("attributes", attributes);
      json.put("name", name).put("type", type).put("stream", stream);
      return toxicity == Math.rint(toxicity)
          ? json.put("toxicity", (int) toxicity)
          : json.put("toxicity", toxicity);
    }
  }

  Toxics(Proxy proxy, long seed) {
    this.proxy = proxy;
    this.seed = seed;
  }

  Proxy proxy() {
    return proxy;
  }

  ArrayNode list() {
    return Reply.JSON
        .createArrayNode()
        .addAll(
            entries.values().stream()
                .sorted(Comparator.comparing(Entry::direction))
                .map(Entry::toJson)
                .toList());
  }

  JsonNode create(Fields body) {
    String type = body.text("type").orElse("");
    String stream = body.text("stream").orElse("downstream");
    String name = body.text("name").orElse(type + "_" + stream);
    Entry entry = new Entry(name, type, stream, 1, ToxicTypes.defaults(type));
    if (entries.containsKey(name)) {
      throw new ApiException(409, "toxic already exists");
    }
    if (entries.size() == MAX_TOXICS) {
      throw new ApiException(400, "a proxy may have at most " + MAX_TOXICS + " toxics");
    }
    return put(entry.changedBy(body));
  }

  JsonNode show(String name) {
    return find(name).toJson();
  }

  JsonNode update(String name, Supplier<Fields> body) {
    return put(find(name).changedBy(body.get()));
  }

  void delete(String name) {
    proxy.remove(find(name).name());
    entries.remove(name);
  }

  void clear() {
    List.copyOf(entries.keySet()).forEach(this::delete);
  }

  private JsonNode put(Entry entry) {
    long own = (seed * 1_000_003 + proxy.name().hashCode()) * 1_000_003 + entry.name().hashCode();
    Toxic.Effect effect = ToxicTypes.effect(entry.type(), entry.attributes());
    proxy.put(new Toxic(entry.name(), entry.direction(), entry.toxicity(), own, effect));
    entries.put(entry.name(), entry);
    return entry.toJson();
  }

  private Entry find(String name) {
    Entry entry = entries.get(name);
    if (entry == null) {
      throw new ApiException(404, "toxic not found");
    }
    return entry;
  }
}
