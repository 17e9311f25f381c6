package dev.tactus.cli.sidecar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.ClusterKey;
import dev.tactus.Node;
import dev.tactus.PendingMessage;
import dev.tactus.cli.DaemonProcess;
import dev.tactus.cli.Main;
import dev.tactus.cli.config.PemFiles;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class SidecarCommandTest {
  private static final String NEW_TOKEN = "the-second-token-0123";
  private static final String SETTINGS =
      """
      name: a
      http: 127.0.0.1:0
      mqtt: 127.0.0.1:0
      bind: 127.0.0.1:0
      key-file: cluster.key
      token-file: token
      tls-cert: tls.pem
      tls-key: tls.key
      report: report.json
      drain-timeout: 60s
      """;

  @TempDir Path folder;

  @Test
  void theImagesCommandLineServesTlsReloadsAndDrains() throws Exception {
    certify("tls");
    ClusterKey.generate().write(folder.resolve("cluster.key"));
    Files.writeString(folder.resolve("token"), "the-first-token-0123\n");
    Path config =
        Files.writeString(folder.resolve("s.yaml"), SETTINGS + "peers: {old: 127.0.0.1:9}");
    ClusterKey newKey = ClusterKey.generate();
    try (Node b = Node.builder("b").bind("127.0.0.1:0").key(newKey).start();
        DaemonProcess a = startAsTheImageDoes(config)) {
      String http = a.address("http");
      assertThat(status(config, http)).containsPattern("old +connecting");

      Files.writeString(config, SETTINGS + "pears: {}");
      a.signal("HUP");
      a.awaitLog("s.yaml:11: unknown key 'pears'");

      Files.writeString(config, SETTINGS.replace("name: a", "name: old"));
      a.signal("HUP");
      a.awaitLog("changing the name needs a restart");

      Files.delete(folder.resolve("cluster.key"));
      newKey.write(folder.resolve("cluster.key"));
      Files.writeString(folder.resolve("token"), NEW_TOKEN);
      Files.writeString(
          config,
          SETTINGS + "lease: 1s\npeers: {b: 127.0.0.1:%d}".formatted(b.address().getPort()));
      a.signal("HUP");
      a.awaitLog("Reloaded");
      a.awaitLog("Only a restart changes lease");

      CompletableFuture<HttpResponse<String>> sent = post(http);
      PendingMessage message = b.messages().pull(Duration.ofSeconds(60)).orElseThrow();
      assertThat(status(config, http)).containsPattern("b +up").doesNotContain("old ");
      a.signal("TERM");
      a.awaitLog("Draining");
      message.confirm();
      assertThat(sent.join().statusCode()).isEqualTo(200);
      assertThat(a.process().waitFor()).isZero();
      JsonNode report = new ObjectMapper().readTree(folder.resolve("report.json").toFile());
      assertThat(report.at("/peers/b/messagesConfirmed").asInt()).isEqualTo(1);
      for (String line : Files.readAllLines(a.log())) {
        assertThat(new ObjectMapper().readTree(line).path("message").asText()).isNotEmpty();
      }
    }
  }

  @Test
  void aTemporaryFolderThatCannotHoldSqliteIsNamed() throws Exception {
    Map<String, String> java = Map.of("JAVA_OPTS", "-Dorg.sqlite.tmpdir=" + folder.resolve("gone"));
    List<String> words =
        List.of("sidecar", "--name", "a", "--http", "127.0.0.1:0", "--data-dir", folder + "/data");
    try (DaemonProcess a = DaemonProcess.start(folder, java, words)) {
      a.awaitLog("cannot load SQLite, which unpacks itself into " + folder.resolve("gone"));
      assertThat(a.process().waitFor()).isEqualTo(1);
    }
  }

  @Test
  void aKeyThatIsNotTheCertificatesIsRefused() throws Exception {
    certify("one");
    certify("other");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> PemFiles.serverContext(folder.resolve("one.pem"), folder.resolve("other.key")))
        .withMessageContaining("is not the key of");
  }

  private DaemonProcess startAsTheImageDoes(Path config) throws IOException {
    String dockerfile = Files.readString(DaemonProcess.ROOT.resolve("deploy/docker/Dockerfile"));
    Map<String, String> variables = new HashMap<>(Map.of("TACTUS_CONFIG", config.toString()));
    Pattern.compile("(?m)^ENV (\\w+)=\"(.*)\"")
        .matcher(dockerfile)
        .results()
        .forEach(line -> variables.put(line.group(1), line.group(2)));
    String command = dockerfile.replaceFirst("(?s).*\nCMD ", "");
    return DaemonProcess.start(
        folder, variables, List.of(new ObjectMapper().readValue(command, String[].class)));
  }

  private void certify(String name) throws Exception {
    String make =
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
            + " -addext subjectAltName=IP:127.0.0.1 -keyout \"$0.key\" -out \"$0.pem\"";
    DaemonProcess.run("openssl", "version");
    DaemonProcess.run("sh", "-c", make, folder.resolve(name).toString());
  }

  private CompletableFuture<HttpResponse<String>> post(String http) throws IOException {
    return HttpClient.newBuilder()
        .sslContext(PemFiles.clientContext(folder.resolve("tls.pem")))
        .build()
        .sendAsync(
            HttpRequest.newBuilder(URI.create("https://" + http + "/v1/peers/b/channels/c"))
                .header("Authorization", "Bearer " + NEW_TOKEN)
                .POST(HttpRequest.BodyPublishers.ofString("x"))
                .build(),
            HttpResponse.BodyHandlers.ofString());
  }

  private static String status(Path config, String http) {
    StringWriter out = new StringWriter();
    int exit =
        Main.commandLine()
            .setOut(new PrintWriter(out))
            .execute("status", "--config", config.toString(), "--http", http);
    assertThat(exit).isZero();
    return out.toString();
  }
}
