package dev.tactus.chaos.api;

import dev.tactus.chaos.proxy.Counters.Count;
import dev.tactus.chaos.proxy.Direction;
import dev.tactus.chaos.proxy.Proxy;
import java.io.IOException;
import java.util.List;
import java.util.Locale;

/** The proxies' counts in Prometheus' text format, with Toxiproxy's names and labels. */
final class Metrics {
  private Metrics() {}

  static Reply of(List<Proxy> proxies) throws IOException {
    StringBuilder text = new StringBuilder();
    for (Count count : Count.values()) {
      String name = "toxiproxy_proxy_" + count.name().toLowerCase(Locale.ROOT) + "_total";
      text.append("# TYPE ").append(name).append(" counter\n");
      for (Proxy proxy : proxies) {
        for (Direction direction : Direction.values()) {
          text.append(name + "{direction=\"" + direction.label() + "\"," + labels(proxy) + "} ");
          text.append(proxy.counters(direction).get(count)).append('\n');
        }
      }
    }
    text.append("# TYPE toxiproxy_proxy_clients gauge\n");
    for (Proxy proxy : proxies) {
      text.append("toxiproxy_proxy_clients{" + labels(proxy) + "} " + proxy.clients() + "\n");
    }
    return new Reply(200, "text/plain; version=0.0.4; charset=utf-8", text.toString());
  }

  private static String labels(Proxy proxy) {
    return "listener="
        + quote(proxy.listen())
        + ",proxy="
        + quote(proxy.name())
        + ",upstream="
        + quote(proxy.upstream());
  }

  private static String quote(String value) {
    return '"' + value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
  }
}
