package dev.tactus.cli.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tactus.Identity;
import dev.tactus.Node;
import dev.tactus.TrustedKeys;
import dev.tactus.cli.CommandResult;
import dev.tactus.cli.DaemonProcess;
import dev.tactus.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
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
  void workloadFollowsItsTrustFile() throws IOException {
    String a = "a " + CommandResult.execute("keygen --identity", folder.resolve("a.id")).out();
    String b = "b " + CommandResult.execute("keygen --identity", folder.resolve("b.id")).out();
    Files.writeString(folder.resolve("both"), a + "\n" + b + "\n");
    Path changing = Files.writeString(folder.resolve("changing"), a + "\n");
    try (Node peer =
        Node.builder("b")
            .identity(Identity.read(folder.resolve("b.id")))
            .trust(TrustedKeys.read(folder.resolve("both")))
            .start()) {
      peer.messages().subscribe(message -> {});
      StringWriter output = new StringWriter();
      String command =
          "workload --name a --history @/a.jsonl --duration 200ms --drain 30s --linger 0"
              + " --identity @/a.id --trust @/changing --peer b=127.0.0.1:"
              + peer.address().getPort();
      CompletableFuture<Integer> sent = CompletableFuture.supplyAsync(() -> chaos(output, command));
      await().atMost(Duration.ofMinutes(1)).until(() -> output.toString().contains("port"));
      Files.writeString(changing, a + "\n" + b + "\n");
      assertThat(sent.join()).as(output::toString).isZero();
    }
    assertThat(folder.resolve("a.jsonl")).content().contains("\"event\":\"confirmed\"");
  }

  @Test
  void interruptedRunStillJudgesAndReports() throws Exception {
    Path scenario =
        Files.writeString(
            folder.resolve("s.yaml"),
            """
            duration: 10m
            nodes: [a, b]
            load: {rate: 100/s}
            timeline: [{at: 1s, pause: b}]
            expect: {min-delivered: 100000}
            """);
    List<String> command = List.of("chaos", "run", "" + scenario, "--out", folder + "/out");
    try (DaemonProcess run = DaemonProcess.start(folder, Map.of(), command)) {
      run.awaitLog("pause b");
      run.signal("TERM");
      assertThat(run.process().inputReader().lines())
          .contains("  ok    none lost (0)", "  ?     played to its end (interrupted)")
          .noneMatch(line -> line.contains("FAIL"));
    }
    assertThat(folder.resolve("out/report.html")).content().contains("\"verdict\":\"undecided\"");
    assertThat(folder.resolve("out/junit.xml")).content().contains("skipped=\"2\"");
  }

  @Test
  void historiesInWhichNothingWasJudgedFail() throws IOException {
    expect(0, "workload --name a --history @/a.jsonl --duration 0 --linger 0");
    assertThat(expect(1, "check @")).contains("FAIL  at least 1 judged (0)");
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
