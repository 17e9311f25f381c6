package dev.tactus.cli.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.ClusterKey;
import dev.tactus.cli.DaemonProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** Gives the sidecar's own checks the settings that the deployment files would give the sidecar. */
class DeployTest {
  private static final String TOKEN = "0123456789abcdef";

  @TempDir Path folder;

  private static JsonNode documents(String file) throws IOException {
    List<Object> documents = new ArrayList<>();
    new Yaml().loadAll(Files.readString(DaemonProcess.ROOT.resolve(file))).forEach(documents::add);
    return new ObjectMapper().valueToTree(documents);
  }

  @Test
  void eachComposeServiceListsTheOther() throws Exception {
    Path key = folder.resolve("key");
    ClusterKey.generate().write(key);
    JsonNode services = documents("deploy/docker/compose.yaml").at("/0/services");
    assertThat(services).hasSize(2);
    for (var service : services.properties()) {
      Map<String, String> variables = new HashMap<>();
      service
          .getValue()
          .path("environment")
          .forEachEntry((name, value) -> variables.put(name, value.asText()));
      variables.replace("TACTUS_KEY_FILE", key.toString());
      variables.replace("TACTUS_TOKEN", TOKEN);
      assertThat(SidecarConfigTest.load(null, variables).options().node.peers())
          .hasSize(1)
          .doesNotContainKey(service.getKey());
    }
  }

  @Test
  void aPodKeepsItsStoreOnItsOwnClaim() throws Exception {
    JsonNode manifests = documents("deploy/kubernetes/orders.yaml");
    JsonNode mount = manifests.at("/2/spec/template/spec/initContainers/0/volumeMounts/2");
    assertThat(mount.path("name"))
        .isEqualTo(manifests.at("/2/spec/volumeClaimTemplates/0/metadata/name"));
    assertThat(manifests.at("/1/data/sidecar.yaml").asText())
        .contains("data-dir: " + mount.path("mountPath").asText() + "\n");
  }

  @Test
  void aPodFindsItsSecretsAndListsEveryOtherReplica() throws Exception {
    JsonNode manifests = documents("deploy/kubernetes/orders.yaml");
    JsonNode set = manifests.at("/2/spec");
    JsonNode pod = set.at("/template/spec");
    JsonNode secrets = pod.at("/volumes/0/projected/sources/1/secret/items");
    Files.createDirectory(folder.resolve("secrets"));
    ClusterKey.generate().write(folder.resolve(secrets.at("/0/path").asText()));
    Files.writeString(folder.resolve(secrets.at("/1/path").asText()), TOKEN);
    Files.writeString(
        folder.resolve("sidecar.yaml"), manifests.at("/1/data/sidecar.yaml").asText());

    JsonNode sidecar = pod.at("/initContainers/0");
    String mount = sidecar.at("/volumeMounts/0/mountPath").asText();
    Path config = Path.of(sidecar.at("/args/2").asText().replace(mount, folder.toString()));
    assertThat(
            SidecarConfigTest.load(config, Map.of("TACTUS_NAME", "orders-0"))
                .options()
                .node
                .peers())
        .hasSize(set.path("replicas").asInt() - 1)
        .containsEntry("orders-1", "orders-1." + set.path("serviceName").asText() + ":7400");
  }
}
