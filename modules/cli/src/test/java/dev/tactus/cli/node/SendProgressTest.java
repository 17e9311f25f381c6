package dev.tactus.cli.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tactus.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Sends a file over a link that needs two seconds for it, in a terminal made by script(1). */
@Timeout(60)
class SendProgressTest extends ProcessTestBase {
  private static final Path SCRIPT = Path.of("/usr/bin/script");

  @BeforeEach
  void needsScript() {
    assumeTrue(
        "true".equals(System.getenv("CI"))
            || (Files.isExecutable(SCRIPT) && System.getProperty("os.name").equals("Linux")),
        "it needs util-linux's script");
  }

  private String terminalAfterSend(String redirections) throws IOException, InterruptedException {
    Files.write(folder.resolve("file"), new byte[1 << 20]);
    String send =
        "\"$JAVA\" -XX:TieredStopAtLevel=1 --enable-native-access=ALL-UNNAMED %s send --name a"
            + " --peer b=127.0.0.1:%d --file file --faults rate=4Mbit,loss=2%%,seed=%d %s";
    int port = listen("--count 1").port();
    String command = send.formatted(Main.class.getName(), port, SEED, redirections);
    ProcessBuilder script =
        new ProcessBuilder(SCRIPT.toString(), "-qec", command, "/dev/null")
            .directory(folder.toFile())
            .redirectOutput(folder.resolve("terminal").toFile());
    script
        .environment()
        .putAll(
            Map.of(
                "SHELL",
                "/bin/sh",
                "JAVA",
                System.getProperty("java.home") + "/bin/java",
                "CLASSPATH",
                System.getProperty("java.class.path")));
    Process process = script.start();
    try {
      assertThat(process.waitFor()).isZero();
    } finally {
      process.destroy();
    }
    return Files.readString(folder.resolve("terminal"));
  }

  @Test
  void aTerminalSeesItRiseAndThenGo() throws Exception {
    String terminal = terminalAfterSend("</dev/null >out");

    List<Integer> percents =
        Pattern.compile("\r\\[[#-]+] +(\\d+)% .*? of 1.0 MiB")
            .matcher(terminal)
            .results()
            .map(drawn -> Integer.valueOf(drawn.group(1)))
            .toList();
    assertThat(percents).isSorted().anyMatch(p -> p > 0 && p < 100).allMatch(p -> p <= 100);
    assertThat(terminal).containsPattern("\r +\r$");
    assertThat(folder.resolve("out")).isEmptyFile();
  }

  @Test
  void aLogSeesNoneEvenIfInputAndOutputAreATerminal() throws Exception {
    assertThat(terminalAfterSend("2>log")).isEmpty();
    assertThat(folder.resolve("log")).content().doesNotContain("\r", "%");
  }
}
