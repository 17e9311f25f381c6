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
import java.nio.file.StandardCopyOption;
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
  void theImagesCommandLineServesTlsFollowsItsVolumeAndDrainsAlsoUnderNohup() throws Exception {
    Map<String, String> files = new HashMap<>(certify("first"));
    files.put("cluster.key", "01".repeat(32));
    files.put("token", "the-first-token-0123\n");
    files.put("s.yaml", SETTINGS + "peers: {old: 127.0.0.1:9}");
    mount(files);
    Path config = folder.resolve("s.yaml");
    String newKey = "02".repeat(32);
    try (Node b = Node.builder("b").bind("127.0.0.1:0").key(ClusterKey.parse(newKey)).start();
        DaemonProcess a = startAsTheImageDoes(config)) {
      String http = a.address("http");
      assertThat(status(config, http)).containsPattern("old +connecting");
      a.awaitLog("SIGHUP is ignored");

      files.put("s.yaml", SETTINGS + "pears: {}");
      mount(files);
      a.awaitLog("s.yaml:11: unknown key 'pears'");

      files.putAll(certify("second"));
      files.put("cluster.key", newKey);
      files.put("token", NEW_TOKEN);
      files.put(
          "s.yaml",
          SETTINGS + "lease: 1s\npeers: {b: 127.0.0.1:%d}".formatted(b.address().getPort()));
      mount(files);
      a.awaitLog("Reloaded the settings: key-file, peers, tls-cert, tls-key, token-file");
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
    ProcessBuilder java =
        DaemonProcess.command(
            variables, List.of(new ObjectMapper().readValue(command, String[].class)));
    java.command().add(0, "nohup");
    return DaemonProcess.start(folder, java);
  }

  /** Replaces all files at once, by one link, as the kubelet does. */
  private void mount(Map<String, String> files) throws IOException {
    Path version = Files.createTempDirectory(folder, "..version");
    for (Map.Entry<String, String> file : files.entrySet()) {
      Files.writeString(version.resolve(file.getKey()), file.getValue());
      if (!Files.isSymbolicLink(folder.resolve(file.getKey()))) {
        Files.createSymbolicLink(folder.resolve(file.getKey()), Path.of("..data", file.getKey()));
      }
    }
    Path link = Files.createSymbolicLink(folder.resolve("..data_tmp"), version.getFileName());
    Files.move(link, folder.resolve("..data"), StandardCopyOption.ATOMIC_MOVE);
  }

  /** Makes NAME.pem and NAME.key, and returns their contents under the names in the settings. */
  private Map<String, String> certify(String name) throws Exception {
    String make =
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
            + " -addext subjectAltName=IP:127.0.0.1 -keyout \"$0.key\" -out \"$0.pem\"";
    DaemonProcess.run("openssl", "version");
    DaemonProcess.run("sh", "-c", make, folder.resolve(name).toString());
    return Map.of(
        "tls.pem", Files.readString(folder.resolve(name + ".pem")),
        "tls.key", Files.readString(folder.resolve(name + ".key")));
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
