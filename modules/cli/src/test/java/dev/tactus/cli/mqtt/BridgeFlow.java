package dev.tactus.cli.mqtt;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A Mosquitto broker that bridges to both sidecars, and local clients of it. The bridge to a speaks
 * MQTT 3.1.1. The one to b speaks 5, since a broker passes on a user property, and never DUP.
 */
final class BridgeFlow extends HiveMqFlow {
  private static final String CONFIG =
      """
      listener %d 127.0.0.1
      allow_anonymous true
      max_queued_messages 0
      log_type all

      connection a
      address %s
      topic to/b/bridge/# out 1

      connection b
      address %s
      bridge_protocol_version mqttv50
      topic from/a/bridge/# in 1
      """;

  private static final Pattern SENT = Pattern.compile("Sending PUBLISH to .*'to/b/bridge/(\\d+)'");

  private final Process broker;
  private final Path log;

  private BridgeFlow(String address, Process broker, Path log) {
    super(address, address, "bridge");
    this.broker = broker;
    this.log = log;
  }

  /** By default a bridge waits 5 to 30 s before it reconnects. */
  static BridgeFlow start(String a, String b, Path folder) throws IOException {
    int port;
    try (ServerSocket free = new ServerSocket(0)) {
      port = free.getLocalPort();
    }
    String config = CONFIG.formatted(port, a, b);
    Path file = Files.writeString(folder.resolve("mosquitto.conf"), config);
    Path log = folder.resolve("mosquitto.log");
    Process broker =
        new ProcessBuilder("mosquitto", "-c", file.toString()).redirectError(log.toFile()).start();
    try {
      await().until(() -> Files.readString(log).contains("running"));
      return new BridgeFlow("127.0.0.1:" + port, broker, log);
    } catch (RuntimeException e) {
      broker.destroyForcibly();
      throw e;
    }
  }

  /** While a bridge reconnects, Mosquitto can let a new message pass those that it has queued. */
  @Override
  List<Integer> sentOrder() throws IOException {
    List<Integer> sent =
        SENT.matcher(Files.readString(log))
            .results()
            .map(line -> Integer.valueOf(line.group(1)))
            .distinct()
            .toList();
    System.out.println(
        "BridgeFlow: Mosquitto kept its own order: " + sent.equals(super.sentOrder()));
    return sent;
  }

  @Override
  public void close() {
    super.close();
    broker.destroyForcibly().onExit().join();
  }
}
