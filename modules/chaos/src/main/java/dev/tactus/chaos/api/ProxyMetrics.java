package dev.tactus.chaos.api;

import dev.tactus.chaos.proxy.NamedProxy;
import dev.tactus.chaos.proxy.ProxyCounters.Count;
import dev.tactus.chaos.proxy.ProxyDirection;
import java.io.IOException;
import java.util.List;
import java.util.Locale;

/** The proxies' counts in Prometheus' text format, with Toxiproxy's names and labels. */
final class ProxyMetrics {
  private ProxyMetrics() {}

  static ApiResponse of(List<NamedProxy> proxies) throws IOException {
    StringBuilder text = new StringBuilder();
    for (Count count : Count.values()) {
      String name = "toxiproxy_proxy_" + count.name().toLowerCase(Locale.ROOT) + "_total";
      text.append("# TYPE ").append(name).append(" counter\n");
      for (NamedProxy proxy : proxies) {
        for (ProxyDirection direction : ProxyDirection.values()) {
          text.append(name + "{direction=\"" + direction.label() + "\"," + labels(proxy) + "} ");
          text.append(proxy.counters(direction).get(count)).append('\n');
        }
      }
    }
    text.append("# TYPE toxiproxy_proxy_clients gauge\n");
    for (NamedProxy proxy : proxies) {
      text.append("toxiproxy_proxy_clients{" + labels(proxy) + "} " + proxy.clients() + "\n");
    }
    return new ApiResponse(200, "text/plain; version=0.0.4; charset=utf-8", text.toString(), null);
  }

  private static String labels(NamedProxy proxy) {
    return "listener="
        + quote(proxy.route().listen())
        + ",proxy="
        + quote(proxy.name())
        + ",upstream="
        + quote(proxy.route().upstream());
  }

  private static String quote(String value) {
    return '"' + value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
  }
}
