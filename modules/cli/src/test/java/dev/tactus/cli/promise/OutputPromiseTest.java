package dev.tactus.cli.promise;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.Node;
import dev.tactus.cli.Ran;
import dev.tactus.cli.sidecar.Daemon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What scripts read from the commands: JSON and exit statuses. */
@Timeout(180)
class OutputPromiseTest {
  private static final String MORTAL = " --alpha-p 0 --alpha-q 0 --beta-p 1e-3 --beta-q 1e-3";

  @TempDir Path folder;

  /** The keys are the same whether or not a busy machine lets the run pass. */
  private static JsonNode json(Ran ran) throws IOException {
    assertThat(ran.out()).as(ran.err()).startsWith("{");
    return new ObjectMapper().readTree(ran.out());
  }

  @Test
  void planAndSimulate() throws IOException {
    Promised promised = new Promised("json-model");
    Path pings = Files.writeString(folder.resolve("pings.csv"), "rtt\n20\n22\nlost\n30\n");
    promised.addJson("plan", json(Ran.tactus("plan --json")));
    promised.addJson(
        "plan",
        json(
            Ran.tactus(
                "plan --json --exponential 1.001 --benefit 40" + MORTAL + " --from", pings)));
    promised.addJson("simulate", json(Ran.tactus("simulate --json --runs 200" + MORTAL)));
    promised.addJson(
        "simulate --real", json(Ran.tactus("simulate --real --json --warm-up 0 --duration 2s")));
    promised.check();
  }

  @Test
  void demo() throws IOException {
    Promised promised = new Promised("json-demo");
    promised.addJson("demo", json(Ran.tactus("demo --json")));
    promised.check();
  }

  @Test
  void chaos() throws IOException {
    Promised promised = new Promised("json-chaos");
    Path scenario =
        Files.writeString(
            folder.resolve("short.yaml"), "duration: 1s\nnodes: [a, b]\nload: {rate: 50/s}\n");
    JsonNode run = json(Ran.tactus("chaos run --json", scenario, "--out", folder.resolve("out")));
    JsonNode check = json(Ran.tactus("chaos check --json", Promised.FOLDER.resolve("history-1")));
    // Only a failed run lists findings, so the check's stand for them.
    run.fieldNames().forEachRemaining(key -> promised.add("chaos run: ." + key));
    promised.addJson("chaos check", check);
    check.path("findings").forEach(each -> promised.add("finding: " + each.path("kind").asText()));
    promised.check();
  }

  @Test
  void exitStatuses() throws Exception {
    Promised promised = new Promised("exit-statuses");
    Path key = folder.resolve("key");
    Path file = Files.writeString(folder.resolve("message"), "hello");
    try (Node b = Node.builder("b").start()) {
      b.subscribe("default", message -> {});
      String address = "127.0.0.1:" + b.address().getPort();
      String send = "send --name a --peer b=" + address + " --file";
      Map.of(
              "help", Ran.tactus("--help"),
              "an unknown flag", Ran.tactus("plan --no-such-flag"),
              "a value out of range", Ran.tactus("plan --gamma 2"),
              "keygen: a new file", Ran.tactus("keygen", key),
              "keygen: a file that exists", Ran.tactus("keygen", key),
              "send: confirmed", Ran.tactus(send, file),
              "send: a missing file", Ran.tactus(send, folder.resolve("missing")),
              "send: the deadline passes",
                  Ran.tactus(send, file, "--channel", "c", "--deadline", "50ms"),
              "listen: the port is in use", Ran.tactus("listen --name c --bind", address),
              "chaos check: a broken guarantee",
                  Ran.tactus("chaos check", Promised.FOLDER.resolve("history-1")))
          .forEach((what, ran) -> promised.add(what + " -> " + ran.status()));
    }
    promised.add("listen: SIGTERM -> " + terminated("listening on", "listen", "--name", "a"));
    promised.add(
        "sidecar: SIGTERM -> "
            + terminated("is ready", "sidecar", "--name", "a", "--http", "127.0.0.1:0"));
    promised.check();
  }

  private int terminated(String whenItSays, String... arguments) throws Exception {
    try (Daemon daemon = Daemon.start(folder, Map.of(), List.of(arguments))) {
      daemon.awaitLog(whenItSays);
      daemon.signal("TERM");
      return daemon.process().waitFor();
    }
  }
}
