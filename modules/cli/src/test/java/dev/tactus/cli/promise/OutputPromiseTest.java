package dev.tactus.cli.promise;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.Node;
import dev.tactus.PendingMessage;
import dev.tactus.SendOptions;
import dev.tactus.cli.CommandResult;
import dev.tactus.cli.DaemonProcess;
import dev.tactus.cli.node.MessageJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What scripts read from the commands: JSON and exit statuses. */
@Timeout(180)
class OutputPromiseTest {
  private static final String BOTH_CRASH = " --alpha-p 0 --alpha-q 0 --beta-p 1e-3 --beta-q 1e-3";

  @TempDir Path folder;

  /** The keys are the same whether or not a busy machine lets the run pass. */
  private static JsonNode json(CommandResult result) throws IOException {
    assertThat(result.out()).as(result.err()).startsWith("{");
    return new ObjectMapper().readTree(result.out());
  }

  @Test
  void planAndSimulate() throws IOException {
    PromisedNames promised = new PromisedNames("json-model");
    Path pings = Files.writeString(folder.resolve("pings.csv"), "rtt\n20\n22\nlost\n30\n");
    promised.addJson("plan", json(CommandResult.execute("plan --json")));
    promised.addJson("plan", json(CommandResult.execute("plan --json --p99 11ms --gamma 0")));
    promised.addJson(
        "plan",
        json(
            CommandResult.execute(
                "plan --json --exponential 1.001 --benefit 40" + BOTH_CRASH + " --from", pings)));
    promised.addJson(
        "simulate", json(CommandResult.execute("simulate --json --runs 200" + BOTH_CRASH)));
    promised.addJson(
        "simulate --real",
        json(CommandResult.execute("simulate --real --json --warm-up 0 --duration 2s")));
    promised.addJson(
        "simulate --real --link",
        json(CommandResult.execute("simulate --real --json --duration 2s --link a=none")));
    promised.check();
  }

  @Test
  void listen() throws Exception {
    PromisedNames promised = new PromisedNames("json-listen");
    try (Node b = Node.builder("b").start();
        Node a = Node.builder("a").peer("b", "127.0.0.1:" + b.address().getPort()).start()) {
      for (byte content : new byte[] {'x', -1}) {
        a.send("b", "c", new byte[] {content}, SendOptions.DEFAULT.withHeader("name", "value"));
        PendingMessage message = b.messages().pull(Duration.ofSeconds(60)).orElseThrow();
        promised.addJson("listen", new ObjectMapper().readTree(MessageJson.of(message)));
        message.confirm();
      }
    }
    promised.check();
  }

  @Test
  void demo() throws IOException {
    PromisedNames promised = new PromisedNames("json-demo");
    JsonNode demo = json(CommandResult.execute("demo --json"));
    promised.addJson("demo", demo);
    promised.check();
    assertThat(demo.get("delivered").asInt()).isPositive();
    assertThat(demo.get("outOfOrder").asInt()).isZero();
    assertThat(demo.get("duplicates").asInt()).isZero();
  }

  @Test
  void chaos() throws IOException {
    PromisedNames promised = new PromisedNames("json-chaos");
    Path scenario =
        Files.writeString(
            folder.resolve("short.yaml"), "duration: 1s\nnodes: [a, b]\nload: {rate: 50/s}\n");
    JsonNode run =
        json(CommandResult.execute("chaos run --json", scenario, "--out", folder.resolve("out")));
    JsonNode check =
        json(
            CommandResult.execute("chaos check --json", PromisedNames.FOLDER.resolve("history-1")));
    // Only a failed run lists findings, so the check's stand for them.
    run.fieldNames().forEachRemaining(key -> promised.add("chaos run: ." + key));
    promised.addJson("chaos check", check);
    check.path("findings").forEach(each -> promised.add("finding: " + each.path("kind").asText()));
    promised.check();
  }

  @Test
  void exitStatuses() throws Exception {
    PromisedNames promised = new PromisedNames("exit-statuses");
    Path key = folder.resolve("key");
    Path file = Files.writeString(folder.resolve("message"), "hello");
    try (Node b = Node.builder("b").start()) {
      b.subscribe("default", message -> {});
      String address = "127.0.0.1:" + b.address().getPort();
      String send = "send --name a --peer b=" + address + " --file";
      Map.of(
              "help", CommandResult.execute("--help"),
              "an unknown flag", CommandResult.execute("plan --no-such-flag"),
              "a value out of range", CommandResult.execute("plan --gamma 2"),
              "keygen: a new file", CommandResult.execute("keygen", key),
              "keygen: a file that exists", CommandResult.execute("keygen", key),
              "send: confirmed", CommandResult.execute(send, file),
              "send: a missing file", CommandResult.execute(send, folder.resolve("missing")),
              "send: the deadline passes",
                  CommandResult.execute(send, file, "--channel", "c", "--deadline", "50ms"),
              "listen: the port is in use",
                  CommandResult.execute("listen --name c --bind", address),
              "chaos check: a broken guarantee",
                  CommandResult.execute("chaos check", PromisedNames.FOLDER.resolve("history-1")))
          .forEach((what, result) -> promised.add(what + " -> " + result.status()));
    }
    promised.add("listen: SIGTERM -> " + terminated("listening on", "listen", "--name", "a"));
    promised.add(
        "sidecar: SIGTERM -> "
            + terminated("is ready", "sidecar", "--name", "a", "--http", "127.0.0.1:0"));
    promised.check();
  }

  private int terminated(String whenItSays, String... arguments) throws Exception {
    try (DaemonProcess daemon = DaemonProcess.start(folder, Map.of(), List.of(arguments))) {
      daemon.awaitLog(whenItSays);
      daemon.signal("TERM");
      return daemon.process().waitFor();
    }
  }
}
