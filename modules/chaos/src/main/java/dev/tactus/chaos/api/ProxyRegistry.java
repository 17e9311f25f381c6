package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.proxy.NamedProxy;
import dev.tactus.chaos.proxy.ProxyEventLoop;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The proxies by name, with the API's operations on them. {@link ApiRouter}'s lock guards it. */
final class ProxyRegistry {
  private static final int MAX_PROXIES = 1_024;
  private static final String TOXICS_STAY =
      "changing a proxy leaves its toxics as they are; use /proxies/{p}/toxics or /populate";

  private final ProxyEventLoop loop;
  private final ApiSettings settings;
  private final Map<String, ToxicRegistry> byName = new TreeMap<>();

  ProxyRegistry(ProxyEventLoop loop, ApiSettings settings) {
    this.loop = loop;
    this.settings = settings;
  }

  List<NamedProxy> all() {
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
    NamedProxy.Route route = toxics.proxy().route();
    return ApiResponse.JSON
        .createObjectNode()
        .put("name", name)
        .put("listen", route.listen())
        .put("upstream", route.upstream())
        .put("protocol", route.protocol().label())
        .put("enabled", toxics.proxy().isEnabled())
        .set("toxics", toxics.list());
  }

  JsonNode create(JsonFields body) throws IOException {
    ProxySpec spec = ProxySpec.of(body, settings.protocol(), "");
    if (byName.containsKey(spec.name())) {
      throw new ApiException(409, "proxy already exists");
    }
    add(spec);
    return toJson(spec.name());
  }

  /**
   * Toxiproxy's Go client sends a proxy's toxics back as it last saw them, whenever it changes the
   * proxy. So those must neither be applied nor refused.
   */
  ApiResponse update(String name, Supplier<JsonFields> request) throws IOException {
    ToxicRegistry toxics = find(name);
    NamedProxy proxy = toxics.proxy();
    ProxySpec spec = ProxySpec.ofChange(request.get(), name, proxy.route());
    if (!spec.toxics().map(toxics::hasHad).orElse(true)) {
      throw ApiException.badBody(TOXICS_STAY);
    }
    if (spec.route().protocol() != proxy.route().protocol() && !toxics.list().isEmpty()) {
      throw ApiException.badBody("remove the proxy's toxics before changing its protocol");
    }
    proxy.update(spec.route(), spec.enabled().orElse(proxy.isEnabled()));
    ApiResponse response = ApiResponse.json(200, toJson(name));
    return spec.toxics().map(toxics::hasExactly).orElse(true)
        ? response
        : response.withWarning(TOXICS_STAY);
  }

  void delete(String name) throws IOException {
    find(name).proxy().setEnabled(false);
    byName.remove(name);
  }

  void reset() throws IOException {
    for (ToxicRegistry toxics : byName.values()) {
      toxics.replaceAll(List.of());
      toxics.proxy().setEnabled(true);
    }
  }

  /** After a failure, the reply lists what was made before it. */
  ApiResponse populate(Supplier<JsonNode> body) {
    ArrayNode created = ApiResponse.JSON.createArrayNode();
    try {
      populate(body.get(), name -> created.add(toJson(name)));
      return ApiResponse.json(201, ApiResponse.JSON.createObjectNode().set("proxies", created));
    } catch (IOException | IllegalArgumentException | ApiException failure) {
      ApiException error = ApiException.of(failure);
      return ApiResponse.json(error.status(), ApiResponse.error(error).set("proxies", created));
    }
  }

  /** Checks every entry first, and then reports the name of each that it has made. */
  void populate(JsonNode list, Consumer<String> onCreated) throws IOException {
    if (!list.isArray()) {
      throw ApiException.badBody("the body must be a JSON array of proxies");
    }
    Map<String, ProxySpec> all = new LinkedHashMap<>();
    for (JsonNode entry : list) {
      String where = " at proxy " + (all.size() + 1);
      try {
        ProxySpec spec = ProxySpec.of(new JsonFields("a proxy", entry), settings.protocol(), where);
        if (all.put(spec.name(), spec) != null) {
          throw ApiException.badBody("the name '" + spec.name() + "' comes again");
        }
      } catch (ApiException | IllegalArgumentException wrong) {
        throw ApiException.of(wrong).endingWith(where);
      }
    }
    for (ProxySpec spec : all.values()) {
      addOrReplace(spec);
      onCreated.accept(spec.name());
    }
  }

  /** A proxy whose route stays the same keeps whatever the entry does not name. */
  private void addOrReplace(ProxySpec spec) throws IOException {
    ToxicRegistry existing = byName.get(spec.name());
    if (existing == null) {
      add(spec);
      return;
    }
    NamedProxy proxy = existing.proxy();
    boolean replaced = proxy.differs(spec.route());
    proxy.update(spec.route(), spec.enabled().orElse(replaced || proxy.isEnabled()));
    if (replaced || spec.toxics().isPresent()) {
      existing.replaceAll(spec.toxics().orElse(List.of()));
    }
  }

  private void add(ProxySpec spec) throws IOException {
    if (byName.size() == MAX_PROXIES) {
      throw new ApiException(400, "there may be at most " + MAX_PROXIES + " proxies");
    }
    NamedProxy proxy = new NamedProxy(loop, settings.limits(), spec.name(), spec.route());
    ToxicRegistry toxics = new ToxicRegistry(proxy, settings.seed());
    spec.toxics().ifPresent(toxics::replaceAll);
    proxy.setEnabled(spec.enabled().orElse(true));
    byName.put(spec.name(), toxics);
  }
}
