package dev.tactus.cli.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tactus.cli.CommandResult;
import dev.tactus.cli.DaemonProcess;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A sidecar under a supervisor: a late network, signals, crashes, and a log that nobody reads. */
@Timeout(120)
class SidecarOperationTest {
  private static final String SETTINGS = "name: a\nhttp: 127.0.0.1:0\n";
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  @TempDir Path folder;

  private static HttpResponse<String> call(String method, String url) throws Exception {
    return call(method, url, "");
  }

  private static HttpResponse<String> call(String method, String url, String body)
      throws Exception {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://" + url));
    request
        .timeout(Duration.ofSeconds(30))
        .method(method, HttpRequest.BodyPublishers.ofString(body));
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  @Test
  void aLateNameOrInterfaceEndsWithAStatusThatTheUnitRestarts() throws Exception {
    assertThat(DaemonProcess.ROOT.resolve("deploy/systemd/tactus.service"))
        .content()
        .contains(
            "\nRestart=on-failure\n",
            "\nRestartPreventExitStatus=2\n",
            "\nStartLimitIntervalSec=0\n");
    for (String flag : List.of("--bind", "--http", "--mqtt")) {
      CommandResult late =
          CommandResult.execute("sidecar --name a --insecure", flag, "[fe80::1%absent0]:7400");
      assertThat(late.err()).contains("the interface of fe80::1%absent0 is absent");
      assertThat(late.status()).isOne();
    }
    assertThat(CommandResult.execute("sidecar --name a --bind nonsense").status()).isEqualTo(2);

    Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 localhost\n");
    for (String key : List.of("TACTUS_BIND", "TACTUS_HTTP")) {
      Map<String, String> variables =
          Map.of("JAVA_OPTS", "-Djdk.net.hosts.file=" + hosts, key, "gateway.test:7400");
      try (DaemonProcess a =
          DaemonProcess.start(folder, variables, List.of("sidecar", "--name", "a"))) {
        assertThat(a.process().waitFor()).isOne();
        a.awaitLog("is unknown");
      }
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aReloadSaysWhatItDidAndACrashLeavesNoLibraryBehind() throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    String settings = SETTINGS + "data-dir: data\nmax-peers: 2\npeers: {b: 127.0.0.1:9}\n";
    Path config = Files.writeString(folder.resolve("s.yaml"), settings);
    ProcessBuilder java =
        DaemonProcess.command(
            Map.of("JAVA_OPTS", "-Djava.io.tmpdir=" + temporary),
            List.of("sidecar", "--config", config.toString()));
    // The tests themselves may run under nohup.
    java.command().addAll(0, List.of("env", "--default-signal=HUP"));
    try (DaemonProcess a = DaemonProcess.start(folder, java)) {
      String http = a.address("http");
      a.signal("HUP");
      a.awaitLog("Nothing to reload");

      Files.writeString(config, settings.replace("name: a", "name: other"));
      a.signal("HUP");
      a.awaitLog("changing the name needs a restart");
      await()
          .until(
              () -> call("GET", http + "/metrics").body().contains("config_healthy{node=\"a\"} 0"));

      assertThat(call("DELETE", http + "/v1/peers/b").statusCode()).isEqualTo(204);
      Files.writeString(config, settings + "prices: metered\n");
      a.awaitLog("Reloaded the settings: prices");
      assertThat(call("GET", http + "/metrics").body()).contains("config_healthy{node=\"a\"} 1");
      assertThat(call("GET", http + "/v1/peers").body()).doesNotContain("\"b\"");
      assertUnhealthyUntilAllApplies(a, config, settings);
    }
    assertThat(temporary).isEmptyDirectory();
  }

  /** The sidecar has these settings, and room for two peers. */
  private static void assertUnhealthyUntilAllApplies(DaemonProcess a, Path config, String settings)
      throws Exception {
    String http = a.address("http");
    Files.writeString(config, "");
    a.awaitLog("the config file is empty");

    call("PUT", http + "/v1/peers/h", "{\"address\": \"127.0.0.1:9\"}");
    String twoPeers = settings.replace("{b:", "{c: 127.0.0.1:9, b:");
    Files.writeString(config, twoPeers + "prices: metered\n");
    a.signal("HUP");
    a.awaitLog("Reloaded the settings: peers");
    assertThat(call("GET", http + "/metrics").body()).contains("config_healthy{node=\"a\"} 0");

    call("DELETE", http + "/v1/peers/h");
    // Another change spares the test the wait for the retry.
    Files.writeString(config, twoPeers);
    a.awaitLog("Reloaded the settings: peers, prices");
    assertThat(call("GET", http + "/v1/peers").body()).contains("\"b\"", "\"c\"");
    assertThat(call("GET", http + "/metrics").body()).contains("config_healthy{node=\"a\"} 1");
  }

  @Test
  void aLogThatNobodyReadsDropsLinesCountsThemAndStallsNothing() throws Exception {
    Path config = Files.writeString(folder.resolve("s.yaml"), SETTINGS + "max-peers: 1\n");
    Process a =
        DaemonProcess.command(Map.of(), List.of("sidecar", "--config", config.toString())).start();
    try (BufferedReader log = a.errorReader(UTF_8)) {
      String http = awaitLine(log, "is ready").replaceFirst(".*http://", "");
      overflowLog(config, http, "first");
      assertThat(call("GET", http + "/healthz").statusCode()).isEqualTo(200);
      assertThat(awaitLine(log, "Dropped")).containsPattern("Dropped \\d+ lines");

      overflowLog(config, http, "second");
      a.toHandle().destroy();
      assertThat(a.waitFor(30, TimeUnit.SECONDS)).as("SIGTERM ends it").isTrue();
      assertThat(a.exitValue()).isZero();
    } finally {
      a.destroyForcibly().waitFor();
    }
  }

  /** Lists peers past the limit that the sidecar started with. Each gets a line of its own. */
  private static void overflowLog(Path config, String http, String prefix) throws Exception {
    double before = droppedLines(http);
    String peers =
        IntStream.range(0, 3000)
            .mapToObj(i -> prefix + i + ": 127.0.0.1:9")
            .collect(Collectors.joining(", "));
    Files.writeString(config, SETTINGS + "peers: {" + peers + "}");
    await().atMost(Duration.ofSeconds(60)).until(() -> droppedLines(http) > before);
  }

  private static double droppedLines(String http) throws Exception {
    String metrics = call("GET", http + "/metrics").body();
    return Double.parseDouble(
        metrics.replaceFirst("(?s).*log_lines_dropped_total\\{node=\"a\"} (\\S+).*", "$1"));
  }

  private static String awaitLine(BufferedReader log, String words) throws IOException {
    return log.lines().filter(line -> line.contains(words)).findFirst().orElseThrow();
  }
}
