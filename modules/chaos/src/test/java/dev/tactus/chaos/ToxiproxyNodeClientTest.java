package dev.tactus.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ToxiproxyNodeClientTest {
  @Test
  @Timeout(60)
  void theUnmodifiedClientDrivesProxiesAndToxics() throws Exception {
    assumeTrue(
        isInstalled() || "true".equals(System.getenv("CI")),
        "node, or toxiproxy-node-client on NODE_PATH, is missing");
    Path script = Path.of(getClass().getResource("node-client.js").toURI());
    try (ApiFixture api =
        new ApiFixture(ChaosServer.builder().protocol(ChaosServer.Protocol.TCP))) {
      Process node =
          new ProcessBuilder("node", script.toString(), "http://127.0.0.1:" + api.port())
              .redirectErrorStream(true)
              .start();
      assertThat(new String(node.getInputStream().readAllBytes(), UTF_8)).endsWith("passed\n");
    }
  }

  private static boolean isInstalled() throws InterruptedException {
    try {
      return new ProcessBuilder("node", "-e", "require('toxiproxy-node-client')").start().waitFor()
          == 0;
    } catch (IOException noNode) {
      return false;
    }
  }
}
