package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.proxy.ProxyEventLoop;
import dev.tactus.chaos.proxy.ProxyLimits;
import dev.tactus.chaos.proxy.UdpProxy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** The proxies by name, with the API's operations on them. {@link ApiRouter}'s lock guards it. */
final class ProxyRegistry {
  private static final int MAX_PROXIES = 1_024;

  private final ProxyEventLoop loop;
  private final ProxyLimits limits;
  private final long seed;
  private final Map<String, ToxicRegistry> byName = new TreeMap<>();

  private record ProxySpec(String name, String listen, String upstream, boolean enabled) {
    static ProxySpec of(JsonFields body, String where) {
      return new ProxySpec(
          body.text("name").orElseThrow(() -> ApiException.missing("name" + where)),
          body.text("listen").orElse("127.0.0.1:0"),
          body.text("upstream").orElseThrow(() -> ApiException.missing("upstream" + where)),
          body.flag("enabled").orElse(true));
    }
  }

  ProxyRegistry(ProxyEventLoop loop, ProxyLimits limits, long seed) {
    this.loop = loop;
    this.limits = limits;
    this.seed = seed;
  }

  List<UdpProxy> all() {
    return byName.values().stream().map(ToxicRegistry::proxy).toList();
  }

  ToxicRegistry find(String name) {
    ToxicRegistry found = byName.get(name);
    if (found == null) {
      throw new ApiException(404, "proxy not found");
    }
    return found;
  }

  JsonNode list() {
    ObjectNode all = ApiResponse.JSON.createObjectNode();
    byName.keySet().forEach(name -> all.set(name, toJson(name)));
    return all;
  }

  JsonNode toJson(String name) {
    ToxicRegistry toxics = find(name);
    return ApiResponse.JSON
        .createObjectNode()
        .put("name", name)
        .put("listen", toxics.proxy().listen())
        .put("upstream", toxics.proxy().upstream())
        .put("enabled", toxics.proxy().isEnabled())
        .set("toxics", toxics.list());
  }

  JsonNode create(JsonFields body) throws IOException {
    ProxySpec spec = ProxySpec.of(body, "");
    if (byName.containsKey(spec.name())) {
      throw new ApiException(409, "proxy already exists");
    }
    return add(spec);
  }

  JsonNode update(String name, Supplier<JsonFields> request) throws IOException {
    UdpProxy proxy = find(name).proxy();
    JsonFields body = request.get();
    proxy.update(
        body.text("listen").orElse(proxy.listen()),
        body.text("upstream").orElse(proxy.upstream()),
        body.flag("enabled").orElse(proxy.isEnabled()));
    return toJson(name);
  }

  void delete(String name) throws IOException {
    find(name).proxy().setEnabled(false);
    byName.remove(name);
  }

  void reset() throws IOException {
    for (ToxicRegistry toxics : byName.values()) {
      toxics.proxy().setEnabled(true);
      toxics.clear();
    }
  }

  /** Checks every entry first. After a later failure, the reply lists what was made before it. */
  ApiResponse populate(JsonNode body) {
    ArrayNode created = ApiResponse.JSON.createArrayNode();
    try {
      if (!body.isArray()) {
        throw ApiException.badBody("the body must be a JSON array of proxies");
      }
      List<ProxySpec> all = new ArrayList<>();
      for (JsonNode entry : body) {
        all.add(ProxySpec.of(new JsonFields("a proxy", entry), " at proxy " + (all.size() + 1)));
      }
      for (ProxySpec spec : all) {
        created.add(addOrReplace(spec));
      }
      return ApiResponse.json(201, ApiResponse.JSON.createObjectNode().set("proxies", created));
    } catch (IOException | IllegalArgumentException | ApiException failure) {
      ApiException error = ApiException.of(failure);
      return ApiResponse.json(error.status(), ApiResponse.error(error).set("proxies", created));
    }
  }

  private JsonNode addOrReplace(ProxySpec spec) throws IOException {
    ToxicRegistry existing = byName.get(spec.name());
    if (existing == null) {
      return add(spec);
    }
    if (existing.proxy().differs(spec.listen(), spec.upstream())) {
      existing.proxy().update(spec.listen(), spec.upstream(), spec.enabled());
      existing.clear();
    }
    return toJson(spec.name());
  }

  private JsonNode add(ProxySpec spec) throws IOException {
    if (byName.size() == MAX_PROXIES) {
      throw new ApiException(400, "there may be at most " + MAX_PROXIES + " proxies");
    }
    UdpProxy proxy = new UdpProxy(loop, limits, spec.name(), spec.listen(), spec.upstream());
    proxy.setEnabled(spec.enabled());
    byName.put(spec.name(), new ToxicRegistry(proxy, seed));
    return toJson(spec.name());
  }
}
