package dev.tactus.sidecar.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.tactus.Node;
import dev.tactus.sidecar.SidecarFixture;
import dev.tactus.sidecar.core.Credentials;
import dev.tactus.sidecar.core.MqttSettings;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.core.SidecarSettings;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.netty.channel.DefaultEventLoop;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class OpenApiTest {
  @Test
  void theServedFileDescribesExactlyTheRealRoutes() throws Exception {
    try (SidecarFixture site = SidecarFixture.start("a")) {
      JsonNode api = new YAMLMapper().readTree(site.get("/openapi.yaml").text());
      assertThat(api.findValuesAsText("$ref"))
          .allSatisfy(ref -> assertThat(api.at(ref.substring(1)).isObject()).as(ref).isTrue());
      assertThat(described(api)).containsExactlyInAnyOrderElementsOf(real(site.node()));
    }
  }

  private static List<String> described(JsonNode api) {
    List<String> routes = new ArrayList<>();
    for (var path : api.path("paths").properties()) {
      for (var operation : path.getValue().properties()) {
        Set<String> query = new TreeSet<>();
        for (JsonNode entry : operation.getValue().path("parameters")) {
          JsonNode parameter =
              entry.has("$ref") ? api.at(entry.get("$ref").asText().substring(1)) : entry;
          if (parameter.path("in").asText().equals("query")) {
            query.add(parameter.path("name").asText());
          }
        }
        boolean open = operation.getValue().has("security");
        routes.add(line(operation.getKey(), path.getKey(), query, open));
      }
    }
    return routes;
  }

  private static List<String> real(Node node) {
    Duration second = Duration.ofSeconds(1);
    SidecarSettings settings =
        new SidecarSettings(
            new InetSocketAddress(0), null, second, second, second, 1, MqttSettings.DEFAULT);
    SidecarContext hub =
        new SidecarContext(node, null, new DefaultEventLoop(), settings, Credentials.NONE);
    return new HttpRouter(hub, new PrometheusMeterRegistry(PrometheusConfig.DEFAULT), Runnable::run)
        .routes().stream()
            .filter(route -> !route.path().startsWith("/assets/"))
            .map(
                route ->
                    line(
                        route.method(),
                        route.path(),
                        route.parameters(),
                        route.is(HttpRoute.Trait.OPEN)))
            .toList();
  }

  private static String line(String method, String path, Set<String> query, boolean open) {
    return method.toUpperCase(Locale.ROOT) + " " + path + new TreeSet<>(query) + " open: " + open;
  }
}
