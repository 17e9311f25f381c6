package dev.tactus.cli.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.ClusterKey;
import dev.tactus.cli.DaemonProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the manual's examples as they are written, but for the ports. */
@Timeout(120)
class SidecarManualTest {
  @TempDir static Path folder;
  private static DaemonProcess a;
  private static DaemonProcess b;

  @BeforeAll
  static void start() throws IOException {
    System.out.println("seed 6");
    b = start("b");
    a = start("a", "--peer", "b=" + b.address("udp"), "--data-dir", folder + "/data");
  }

  private static DaemonProcess start(String name, String... more) throws IOException {
    List<String> words = new ArrayList<>(List.of("sidecar", "--name", name));
    words.addAll(List.of("--http", "127.0.0.1:0", "--faults", "loss=20%,seed=6"));
    words.addAll(List.of(more));
    return DaemonProcess.start(folder, Map.of(), words);
  }

  @AfterAll
  static void stop() {
    b.close();
    a.close();
  }

  private static String example(String language) throws IOException {
    Matcher block =
        Pattern.compile("(?s)```" + language + "\n(.*?)```")
            .matcher(Files.readString(DaemonProcess.ROOT.resolve("docs/sidecar.md")));
    assertThat(block.find()).isTrue();
    return block.group(1);
  }

  @ParameterizedTest
  @CsvSource({"bash,bash,sh,curl", "python,python3,py,Python", "js,node,mjs,Node"})
  void anExampleSendsTakesAndConfirms(String language, String program, String suffix, String who)
      throws Exception {
    String code =
        example(language)
            .replace("127.0.0.1:7480", a.address("http"))
            .replace("127.0.0.1:7481", b.address("http"));
    Path script = Files.writeString(folder.resolve("example." + suffix), code);
    assertThat(DaemonProcess.run(program, script.toString())).contains("hello from " + who, "200");
  }

  @Test
  void theExampleOfAConfigFileIsValid() throws Exception {
    ClusterKey.generate().write(folder.resolve("cluster.key"));
    Path file = Files.writeString(folder.resolve("example.yaml"), example("yaml"));
    assertThat(ConfigSummary.of(SidecarConfigTest.load(file, Map.of())))
        .contains("peer shipping: [2001:db8::7]:7400", "channel quotes: unordered");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "deploy/monitoring/dashboard.json",
        "deploy/monitoring/alerts.yaml",
        "docs/deploy.md"
      })
  void eachMetricThatAFileNamesExists(String file) throws Exception {
    DaemonProcess.run("curl", "-sS", a.address("http") + "/healthz");
    String metrics = DaemonProcess.run("curl", "-sS", a.address("http") + "/metrics");
    String text = Files.readString(DaemonProcess.ROOT.resolve(file));
    assertThat(Pattern.compile("tactus_[a-z]\\w+").matcher(text).results().map(MatchResult::group))
        .isNotEmpty()
        .allSatisfy(name -> assertThat(metrics).contains("\n" + name + "{"));
  }
}
