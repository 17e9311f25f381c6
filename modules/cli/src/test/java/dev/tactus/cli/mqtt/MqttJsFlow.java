package dev.tactus.cli.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tactus.cli.DaemonProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** MQTT.js with its defaults: MQTT 3.1.1 and a clean session. */
final class MqttJsFlow extends ClientFlow {
  private static final Path HOME = DaemonProcess.ROOT.resolve("modules/cli/target/mqttjs-5.17.0");
  private static final Path SCRIPT =
      DaemonProcess.ROOT.resolve("modules/cli/src/test/resources/mqtt/flow.cjs");

  private final Process process;

  MqttJsFlow(String a, String b) throws IOException {
    ProcessBuilder node = new ProcessBuilder("node", SCRIPT.toString(), a, b);
    node.environment().put("NODE_PATH", HOME.resolve("node_modules").toString());
    process = node.redirectError(HOME.resolve("errors.log").toFile()).start();
    new Thread(() -> process.inputReader().lines().forEach(this::onLine)).start();
  }

  static void install() throws Exception {
    if (!Files.exists(HOME.resolve("package-lock.json"))) {
      try {
        DaemonProcess.run(
            "npm",
            "install",
            "--no-audit",
            "--ignore-scripts",
            "--prefix",
            "" + HOME,
            "mqtt@5.17.0");
      } catch (AssertionError failed) {
        assumeTrue("true".equals(System.getenv("CI")), "npm cannot fetch MQTT.js");
        throw failed;
      }
    }
  }

  private void onLine(String line) {
    String[] words = line.split(" ");
    switch (words[0]) {
      case "acknowledged" -> acknowledged.add(Integer.valueOf(words[1]));
      case "resent-unmarked" -> resentUnmarked.add(Integer.valueOf(words[1]));
      default -> onArrival(words[1].getBytes(UTF_8), words[0].equals("marked"));
    }
  }

  @Override
  boolean publish(int number) throws IOException {
    process.outputWriter().append(number + "\n").flush();
    return true;
  }

  @Override
  public void close() {
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }
}
