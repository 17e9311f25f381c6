package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.proxy.Toxic;
import dev.tactus.faults.Faults;
import dev.tactus.faults.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The types of toxic: their attributes, with defaults, and what those mean. */
final class ToxicTypes {
  private static final long DAY_MS = 86_400_000;
  private static final Set<String> TCP_ONLY = Set.of("slow_close", "slicer", "reset_peer");
  private static final Map<String, Map<String, Object>> DEFAULTS =
      Map.of(
          "latency", Map.of("latency", 0, "jitter", 0),
          "bandwidth", Map.of("rate", 0, "queue", 1_000),
          "timeout", Map.of("timeout", 0),
          "limit_data", Map.of("bytes", 0),
          "loss", Map.of("probability", 0, "burst", 1),
          "duplicate", Map.of("probability", 0),
          "reorder", Map.of("probability", 0, "delay", 10),
          "corrupt", Map.of("probability", 0),
          "mtu", Map.of("bytes", 0),
          "trace", Map.of("file", ""));

  private ToxicTypes() {}

  static ObjectNode defaults(String type) {
    Map<String, Object> defaults = DEFAULTS.get(type);
    if (defaults == null) {
      throw new ApiException(
          400,
          TCP_ONLY.contains(type)
              ? "invalid toxic type: " + type + " means something only for TCP, and this is UDP"
              : "invalid toxic type");
    }
    return ApiResponse.JSON.valueToTree(new TreeMap<>(defaults));
  }

  /** Returns a copy of the attributes, with the given ones changed. */
  static ObjectNode merge(String type, ObjectNode attributes, JsonNode given) {
    ObjectNode merged = attributes.deepCopy();
    JsonFields changes = new JsonFields("attributes", given);
    for (String name : changes.names()) {
      if (!merged.has(name)) {
        Set<String> known = new TreeSet<>();
        merged.fieldNames().forEachRemaining(known::add);
        throw ApiException.badBody(type + " has no attribute '" + name + "', only " + known);
      }
      merged.set(name, changes.get(name).orElseThrow());
    }
    return merged;
  }

  static Toxic.Effect effect(String type, ObjectNode values) {
    JsonFields attributes = new JsonFields("attributes", values);
    return switch (type) {
      case "timeout" -> new Toxic.Timeout(time(attributes, "timeout").toNanos());
      case "limit_data" -> new Toxic.Limit((long) attributes.number("bytes", 0, Long.MAX_VALUE));
      default -> new Toxic.Link(faults(type, attributes));
    };
  }

  private static Faults faults(String type, JsonFields attributes) {
    Faults none = Faults.NONE;
    double probability = attributes.number("probability", 0, 1);
    return switch (type) {
      case "latency" ->
          none.withDelay(time(attributes, "latency")).withJitter(time(attributes, "jitter"));
      case "bandwidth" -> {
        long bits = Math.round(8_000 * attributes.number("rate", 0, 1_000_000_000_000L));
        yield bits == 0
            ? none.withLoss(1)
            : none.withRate(bits).withQueue(time(attributes, "queue"));
      }
      case "loss" ->
          none.withLoss(probability)
              .withBurst(Math.max(1, attributes.number("burst", 1, 1_000_000_000)));
      case "duplicate" -> none.withDuplicate(probability);
      case "reorder" -> none.withReorder(probability).withReorderBy(time(attributes, "delay"));
      case "corrupt" -> none.withCorrupt(probability);
      case "mtu" -> none.withMtu((int) attributes.number("bytes", 0, 65_535));
      default -> none.withTrace(trace(attributes));
    };
  }

  private static Duration time(JsonFields attributes, String name) {
    return Duration.ofNanos(Math.round(attributes.number(name, 0, DAY_MS) * 1e6));
  }

  /** The reader's messages quote the file, which the API's caller may have no right to see. */
  private static Trace trace(JsonFields attributes) {
    Path file = Path.of(attributes.text("file").orElseThrow(() -> ApiException.missing("file")));
    if (!Files.isRegularFile(file)) {
      throw ApiException.badBody("the proxy's host has no file " + file);
    }
    try {
      return Trace.read(file);
    } catch (IOException | IllegalArgumentException unreadable) {
      throw ApiException.badBody(file + " is not a trace; 'tactus plan --from FILE' says why");
    }
  }
}
