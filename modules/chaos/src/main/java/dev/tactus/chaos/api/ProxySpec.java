package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.chaos.proxy.NamedProxy.Route;
import dev.tactus.chaos.proxy.ProxyProtocol;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A proxy as a request describes it. What is empty was not given. */
record ProxySpec(
    String name, Route route, Optional<Boolean> enabled, Optional<List<ToxicSpec>> toxics) {
  private static final List<String> KEYS =
      List.of("name", "listen", "upstream", "protocol", "enabled", "toxics");

  /**
   * Reads a new proxy.
   *
   * @param where its place in a list, as Toxiproxy words that, or nothing
   */
  static ProxySpec of(JsonFields body, ProxyProtocol fallback, String where) {
    checkKeys(body);
    String name = body.text("name").orElseThrow(() -> ApiException.missing("name" + where));
    String upstream =
        body.text("upstream").orElseThrow(() -> ApiException.missing("upstream" + where));
    return read(body, name, new Route("127.0.0.1:0", upstream, fallback));
  }

  /** Reads a change to a proxy. */
  static ProxySpec ofChange(JsonFields body, String name, Route route) {
    checkKeys(body);
    body.requireUnchanged("name", name, name::equals);
    return read(body, name, route);
  }

  /** Toxiproxy's answers have an empty {@code Logger}, and so have files saved from them. */
  private static void checkKeys(JsonFields body) {
    body.without("logger", value -> value.isObject() && value.isEmpty())
        .allowOnly("a proxy", "key", KEYS);
  }

  private static ProxySpec read(JsonFields body, String name, Route fallback) {
    ProxyProtocol protocol =
        body.text("protocol")
            .map(text -> ProxyProtocol.parse("protocol", text))
            .orElse(fallback.protocol());
    Route route =
        new Route(
            body.text("listen").orElse(fallback.listen()),
            body.text("upstream").orElse(fallback.upstream()),
            protocol);
    return new ProxySpec(
        name, route, body.flag("enabled"), body.list("toxics").map(all -> toxics(all, protocol)));
  }

  private static List<ToxicSpec> toxics(JsonNode all, ProxyProtocol protocol) {
    Map<String, ToxicSpec> byName = new LinkedHashMap<>();
    for (JsonNode each : all) {
      ToxicRegistry.checkRoom(byName.size());
      ToxicSpec toxic = ToxicSpec.of(new JsonFields("a toxic", each), protocol);
      if (byName.put(toxic.name(), toxic) != null) {
        throw new ApiException(409, "toxic already exists: " + toxic.name());
      }
    }
    return List.copyOf(byName.values());
  }
}
