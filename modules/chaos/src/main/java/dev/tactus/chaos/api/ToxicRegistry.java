package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.tactus.chaos.proxy.NamedProxy;
import dev.tactus.chaos.proxy.Toxic;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * One proxy's toxics by name, with the API's operations on them. {@link ApiRouter}'s lock guards
 * it.
 */
final class ToxicRegistry {
  private static final int MAX_TOXICS = 64;
  private static final int MAX_REMEMBERED = 1_024;

  private final NamedProxy proxy;
  private final long seed;
  private final Map<String, ToxicSpec> entries = new LinkedHashMap<>();

  /** The fingerprints of the toxics that it has had, with the latest last. */
  private final Set<List<Object>> shown = new LinkedHashSet<>();

  ToxicRegistry(NamedProxy proxy, long seed) {
    this.proxy = proxy;
    this.seed = seed;
  }

  static void checkRoom(int toxics) {
    if (toxics == MAX_TOXICS) {
      throw new ApiException(400, "a proxy may have at most " + MAX_TOXICS + " toxics");
    }
  }

  NamedProxy proxy() {
    return proxy;
  }

  ArrayNode list() {
    return ApiResponse.JSON
        .createArrayNode()
        .addAll(
            entries.values().stream()
                .sorted(Comparator.comparing(ToxicSpec::direction))
                .map(ToxicSpec::toJson)
                .toList());
  }

  JsonNode create(JsonFields body) {
    ToxicSpec toxic = ToxicSpec.of(body, proxy.route().protocol());
    if (entries.containsKey(toxic.name())) {
      throw new ApiException(409, "toxic already exists");
    }
    checkRoom(entries.size());
    return put(toxic);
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

  /** Makes these its toxics. If they are already, its clients notice nothing. */
  void replaceAll(List<ToxicSpec> toxics) {
    if (!hasExactly(toxics)) {
      List.copyOf(entries.keySet()).forEach(this::delete);
      toxics.forEach(this::put);
    }
  }

  boolean hasExactly(List<ToxicSpec> toxics) {
    return fingerprints(toxics).equals(fingerprints(List.copyOf(entries.values())));
  }

  /** Says whether each is one that it has, or had lately. */
  boolean hasHad(List<ToxicSpec> toxics) {
    return toxics.stream()
        .map(ToxicSpec::fingerprint)
        .allMatch(
            toxic ->
                shown.contains(toxic)
                    || fingerprints(List.copyOf(entries.values())).contains(toxic));
  }

  private static Set<List<Object>> fingerprints(List<ToxicSpec> toxics) {
    return toxics.stream().map(ToxicSpec::fingerprint).collect(Collectors.toSet());
  }

  private JsonNode put(ToxicSpec toxic) {
    long toxicSeed =
        (seed * 1_000_003 + proxy.name().hashCode()) * 1_000_003 + toxic.name().hashCode();
    proxy.put(
        new Toxic(toxic.name(), toxic.direction(), toxic.toxicity(), toxicSeed, toxic.effect()));
    entries.put(toxic.name(), toxic);
    shown.remove(toxic.fingerprint());
    shown.add(toxic.fingerprint());
    if (shown.size() > MAX_REMEMBERED) {
      shown.remove(shown.iterator().next());
    }
    return toxic.toJson();
  }

  private ToxicSpec find(String name) {
    ToxicSpec toxic = entries.get(name);
    if (toxic == null) {
      throw new ApiException(404, "toxic not found");
    }
    return toxic;
  }
}
