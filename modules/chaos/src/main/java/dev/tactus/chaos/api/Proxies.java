package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.proxy.Loop;
import dev.tactus.chaos.proxy.Proxy;
import dev.tactus.chaos.proxy.ProxyLimits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** The proxies, as the API shows and changes them. */
final class Proxies {
  private static final int MAX_PROXIES = 1_024;

  private final Loop loop;
  private final ProxyLimits limits;
  private final long seed;
  private final Map<String, Toxics> byName = new TreeMap<>();

  private record Wanted(String name, String listen, String upstream, boolean enabled) {
    static Wanted of(Fields body, String where) {
      return new Wanted(
          body.text("name").orElseThrow(() -> ApiException.missing("name" + where)),
          body.text("listen").orElse("127.0.0.1:0"),
          body.text("upstream").orElseThrow(() -> ApiException.missing("upstream" + where)),
          body.flag("enabled").orElse(true));
    }
  }

  Proxies(Loop loop, ProxyLimits limits, long seed) {
    this.loop = loop;
    this.limits = limits;
    this.seed = seed;
  }

  List<Proxy> all() {
    return byName.values().stream().map(Toxics::proxy).toList();
  }

  Toxics find(String name) {
    Toxics found = byName.get(name);
    if (found == null) {
      throw new ApiException(404, "proxy not found");
    }
    return found;
  }

  JsonNode list() {
    ObjectNode all = Reply.JSON.createObjectNode();
    byName.keySet().forEach(name -> all.set(name, show(name)));
    return all;
  }

  JsonNode show(String name) {
    Toxics toxics = find(name);
    return Reply.JSON
        .createObjectNode()
        .put("name", name)
        .put("listen", toxics.proxy().listen())
        .put("upstream", toxics.proxy().upstream())
        .put("enabled", toxics.proxy().isEnabled())
        .set("toxics", toxics.list());
  }

  JsonNode create(Fields body) throws IOException {
    Wanted wanted = Wanted.of(body, "");
    if (byName.containsKey(wanted.name())) {
      throw new ApiException(409, "proxy already exists");
    }
    return add(wanted);
  }

  JsonNode update(String name, Supplier<Fields> request) throws IOException {
    Proxy proxy = find(name).proxy();
    Fields body = request.get();
    proxy.update(
        body.text("listen").orElse(proxy.listen()),
        body.text("upstream").orElse(proxy.upstream()),
        body.flag("enabled").orElse(proxy.isEnabled()));
    return show(name);
  }

  void delete(String name) throws IOException {
    find(name).proxy().setEnabled(false);
    byName.remove(name);
  }

  void reset() throws IOException {
    for (Toxics toxics : byName.values()) {
      toxics.proxy().setEnabled(true);
      toxics.clear();
    }
  }

  /** Checks every entry first. After a later failure, the reply lists what was made before it. */
  Reply populate(JsonNode body) {
    ArrayNode made = Reply.JSON.createArrayNode();
    try {
      if (!body.isArray()) {
        throw ApiException.badBody("the body must be a JSON array of proxies");
      }
      List<Wanted> all = new ArrayList<>();
      for (JsonNode entry : body) {
        all.add(Wanted.of(new Fields("a proxy", entry), " at proxy " + (all.size() + 1)));
      }
      for (Wanted wanted : all) {
        made.add(addOrReplace(wanted));
      }
      return Reply.json(201, Reply.JSON.createObjectNode().set("proxies", made));
    } catch (IOException | IllegalArgumentException | ApiException failure) {
      ApiException error = ApiException.of(failure);
      return Reply.json(error.status(), Reply.error(error).set("proxies", made));
    }
  }

  private JsonNode addOrReplace(Wanted wanted) throws IOException {
    Toxics existing = byName.get(wanted.name());
    if (existing == null) {
      return add(wanted);
    }
    if (existing.proxy().differs(wanted.listen(), wanted.upstream())) {
      existing.proxy().update(wanted.listen(), wanted.upstream(), wanted.enabled());
      existing.clear();
    }
    return show(wanted.name());
  }

  private JsonNode add(Wanted wanted) throws IOException {
    if (byName.size() == MAX_PROXIES) {
      throw new ApiException(400, "there may be at most " + MAX_PROXIES + " proxies");
    }
    Proxy proxy = new Proxy(loop, limits, wanted.name(), wanted.listen(), wanted.upstream());
    proxy.setEnabled(wanted.enabled());
    byName.put(wanted.name(), new Toxics(proxy, seed));
    return show(wanted.name());
  }
}
