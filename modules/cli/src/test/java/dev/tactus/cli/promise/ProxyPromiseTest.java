package dev.tactus.cli.promise;

import dev.tactus.chaos.ChaosServer;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The chaos proxy's routes, toxics and metrics. */
@Timeout(60)
class ProxyPromiseTest {
  private static final String TOXICS =
      "latency bandwidth timeout limit_data loss duplicate reorder corrupt mtu trace slicer";

  @TempDir Path folder;

  @Test
  void routesToxicsAndMetrics() throws Exception {
    PromisedNames promised = new PromisedNames("http-chaos-proxy");
    try (DatagramSocket upstream = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
        ChaosServer server = ChaosServer.builder().api("127.0.0.1:0").start()) {
      RecordingHttpClient api =
          new RecordingHttpClient("127.0.0.1:" + server.address().getPort(), promised);
      String proxy =
          "{'name': 'p', 'listen': '127.0.0.1:0', 'upstream': '127.0.0.1:%d', 'enabled': true}"
              .formatted(upstream.getLocalPort())
              .replace('\'', '"');
      api.call("POST /proxies", proxy);
      api.call("POST /proxies", proxy);
      api.call("POST /populate", "[" + proxy + "]");
      for (String request : List.of("GET /proxies", "GET /proxies/p", "GET /proxies/none")) {
        api.call(request);
      }
      api.call("POST /proxies/p", "{}");
      api.call("PATCH /proxies/p", "{}");
      addToxics(api);
      api.call("GET /version");
      api.call("GET /metrics");
      api.addMetrics(promised, "toxiproxy_");
      api.call("POST /reset");
      api.call("PATCH /proxies/p", "{\"protocol\": \"tcp\", \"listen\": \"127.0.0.1:0\"}");
      for (String type : "noop packet_loss slow_close reset_peer slicer".split(" ")) {
        api.record(
            "POST /proxies/p/toxics " + type + " over TCP",
            api.callUnrecorded("POST /proxies/p/toxics", "{\"type\": \"" + type + "\"}"));
      }
      api.call("DELETE /proxies/p");
    }
    promised.check();
  }

  private void addToxics(RecordingHttpClient api) throws Exception {
    Path trace = Files.writeString(folder.resolve("trace.csv"), "rtt\n20\n");
    for (String type : TOXICS.split(" ")) {
      String toxic =
          "{'name': '%s', 'type': '%1$s', 'stream': 'upstream', 'toxicity': 1, 'attributes': {%s}}"
              .formatted(type, type.equals("trace") ? "'file': '" + trace + "'" : "")
              .replace('\'', '"');
      api.record(
          "POST /proxies/p/toxics " + type, api.callUnrecorded("POST /proxies/p/toxics", toxic));
    }
    api.call("GET /proxies/p/toxics");
    api.call("GET /proxies/p/toxics/loss");
    api.call("POST /proxies/p/toxics/loss", "{}");
    api.call("PATCH /proxies/p/toxics/loss", "{}");
    api.call("DELETE /proxies/p/toxics/loss");
  }
}
