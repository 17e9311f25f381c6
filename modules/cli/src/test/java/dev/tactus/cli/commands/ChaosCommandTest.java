package dev.tactus.cli.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tactus.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChaosCommandTest {
  @TempDir Path folder;

  /** In the arguments, {@code @} stands for the test's folder. */
  private int chaos(StringWriter output, String arguments) {
    String[] words = ("chaos " + arguments).split(" ");
    for (int i = 0; i < words.length; i++) {
      words[i] = words[i].replace("@", folder.toString());
    }
    PrintWriter writer = new PrintWriter(output, true);
    return Main.commandLine().setOut(writer).setErr(writer).execute(words);
  }

  private String expect(int status, String arguments) {
    StringWriter output = new StringWriter();
    assertThat(chaos(output, arguments)).as(output::toString).isEqualTo(status);
    return output.toString();
  }

  @Test
  void realHistoriesPassUntilOneDeliveryIsTakenOut() throws IOException {
    StringWriter receiver = new StringWriter();
    CompletableFuture<Integer> received =
        CompletableFuture.supplyAsync(
            () ->
                chaos(receiver, "workload --name b --history @/b.jsonl --duration 0 --linger 4s"));
    Pattern port = Pattern.compile("port (\\d+)\\R");
    Matcher running =
        await()
            .atMost(Duration.ofMinutes(1))
            .until(() -> port.matcher(receiver.toString()), Matcher::find);
    expect(
        0,
        "workload --name a --history @/a.jsonl --duration 500ms --linger 0 --faults loss=10%,seed=1"
            + (" --peer b=127.0.0.1:" + running.group(1)));
    assertThat(received.join()).isZero();
    assertThat(expect(0, "check @ --json")).contains("\"passed\" : true");

    Path history = folder.resolve("b.jsonl");
    List<String> lines = Files.readAllLines(history);
    Files.write(history, lines.stream().filter(line -> !line.contains("/b/c0/1\"")).toList());
    assertThat(expect(1, "check @/a.jsonl @/b.jsonl --junit @/junit.xml"))
        .containsPattern("falsely confirmed: a/\\w+/b/c0/1 was confirmed, but never reached b");
    assertThat(folder.resolve("junit.xml")).content().contains("failures=\"1\"");
  }

  @Test
  void wrongInputGetsOneLineBeforeAnythingStarts() throws IOException {
    Files.writeString(
        folder.resolve("s.yaml"), "duration: 1s\nnodes: [a, b]\nload: {rate: fast}\n");
    assertThat(expect(2, "run @/s.yaml --out @/out")).contains("line 3: rate").hasLineCount(1);
    assertThat(folder.resolve("out")).doesNotExist();
    assertThat(expect(2, "check @/s.yaml")).contains("line 1: is not JSON").hasLineCount(1);
    assertThat(expect(2, "check @")).contains("holds no history");
    assertThat(expect(2, "workload --name a --history @/h --to b")).contains("no --peer does");
    assertThat(expect(2, "proxy --api 0.0.0.0:0 --max-held-bytes 8MiB")).contains("needs a token");
  }
}
