package dev.tactus.bench.suites.sidecar;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.network.BenchNetwork;
import dev.tactus.bench.network.ExternalCommand;
import dev.tactus.bench.network.Side;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Two daemons, one on each side of a network, that carry a topic from one port to the other. */
record MqttBridge(int publishPort, int subscribePort, String filter) {
  static final String TOPIC = "to/b/c";

  /** By default Mosquitto keeps 20 messages in flight, drops past 1,000, and uses Nagle's delay. */
  private static final String TUNED_MOSQUITTO =
      """
      allow_anonymous true
      set_tcp_nodelay true
      max_inflight_messages %d
      max_queued_messages 0
      listener %d %s
      """;

  static MqttBridge sidecars(Harness harness, String label, BenchNetwork network)
      throws IOException {
    MqttBridge bridge =
        new MqttBridge(ServerProcess.freeTcpPort(), ServerProcess.freeTcpPort(), "from/a/c");
    String a = network.host(Side.SENDER, 0) + ":" + ServerProcess.freeUdpPort();
    String b = network.host(Side.RECEIVER, 0) + ":" + ServerProcess.freeUdpPort();
    for (Side side : List.of(Side.RECEIVER, Side.SENDER)) {
      boolean sends = side == Side.SENDER;
      List<String> flags = new ArrayList<>(List.of("--insecure", "--prices", "realtime"));
      flags.addAll(List.of("--name", sends ? "a" : "b", "--bind", sends ? a : b));
      flags.addAll(List.of("--peer", "b=" + b, "--http", "127.0.0.1:0", "--mqtt"));
      flags.add("127.0.0.1:" + (sends ? bridge.publishPort : bridge.subscribePort));
      String heap = String.join(" ", Harness.SMALL_HEAP);
      ServerProcess.sidecar(harness, label + "-" + side, network.commandPrefix(side), heap, flags);
    }
    return bridge;
  }

  static MqttBridge mosquittos(Harness harness, String label, BenchNetwork network, int inFlight)
      throws IOException {
    ExternalCommand.require("mosquitto", "mosquitto");
    MqttBridge bridge =
        new MqttBridge(ServerProcess.freeTcpPort(), ServerProcess.freeTcpPort(), TOPIC);
    String far = network.host(Side.RECEIVER, 0);
    int farPort = ServerProcess.freeTcpPort();
    ServerProcess receiver =
        ServerProcess.mosquitto(
            harness,
            label + "-receiver",
            network.commandPrefix(Side.RECEIVER),
            TUNED_MOSQUITTO.formatted(inFlight, bridge.subscribePort, "127.0.0.1")
                + "listener %d %s\n".formatted(farPort, far));
    ServerProcess.mosquitto(
        harness,
        label + "-sender",
        network.commandPrefix(Side.SENDER),
        TUNED_MOSQUITTO.formatted(inFlight, bridge.publishPort, "127.0.0.1")
            + "connection far\naddress %s:%d\nnotifications false\ntopic to/# out 1\n"
                .formatted(far, farPort));
    receiver.awaitLog("New bridge connected");
    return bridge;
  }
}
