package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.proxy.ProxyDirection;
import dev.tactus.chaos.proxy.Toxic;
import dev.tactus.chaos.proxy.UdpProxy;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One proxy's toxics by name, with the API's operations on them. {@link ApiRouter}'s lock guards
 * it.
 */
final class ToxicRegistry {
  private static final int MAX_TOXICS = 64;

  private final UdpProxy proxy;
  private final long seed;
  private final Map<String, Entry> entries = new LinkedHashMap<>();

  /** The stream is kept as it was written, since Toxiproxy echoes it so. */
  private record Entry(
      String name, String type, String stream, double toxicity, ObjectNode attributes) {
    ProxyDirection direction() {
      return Stream.of(ProxyDirection.values())
          .filter(direction -> direction.label().equalsIgnoreCase(stream))
          .findFirst()
          .orElseThrow(
              () ->
                  new ApiException(
                      400, "stream was invalid, can be either upstream or downstream"));
    }

    Entry updatedBy(JsonFields body) {
      ObjectNode merged =
          body.get("attributes")
              .map(given -> ToxicTypes.merge(type, attributes, given))
              .orElse(attributes);
      return new Entry(name, type, stream, body.number("toxicity", toxicity, 1), merged);
    }

    JsonNode toJson() {
      ObjectNode json = ApiResponse.JSON.createObjectNode().set("attributes", attributes);
      json.put("name", name).put("type", type).put("stream", stream);
      return toxicity == Math.rint(toxicity)
          ? json.put("toxicity", (int) toxicity)
          : json.put("toxicity", toxicity);
    }
  }

  ToxicRegistry(UdpProxy proxy, long seed) {
    this.proxy = proxy;
    this.seed = seed;
  }

  UdpProxy proxy() {
    return proxy;
  }

  ArrayNode list() {
    return ApiResponse.JSON
        .createArrayNode()
        .addAll(
            entries.values().stream()
                .sorted(Comparator.comparing(Entry::direction))
                .map(Entry::toJson)
                .toList());
  }

  JsonNode create(JsonFields body) {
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
    return put(entry.updatedBy(body));
  }

  JsonNode toJson(String name) {
    return find(name).toJson();
  }

  JsonNode update(String name, Supplier<JsonFields> body) {
    return put(find(name).updatedBy(body.get()));
  }

  void delete(String name) {
    proxy.remove(find(name).name());
    entries.remove(name);
  }

  void clear() {
    List.copyOf(entries.keySet()).forEach(this::delete);
  }

  private JsonNode put(Entry entry) {
    long toxicSeed =
        (seed * 1_000_003 + proxy.name().hashCode()) * 1_000_003 + entry.name().hashCode();
    Toxic.Effect effect = ToxicTypes.effect(entry.type(), entry.attributes());
    proxy.put(new Toxic(entry.name(), entry.direction(), entry.toxicity(), toxicSeed, effect));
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
