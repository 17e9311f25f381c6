package dev.tactus.bench.sidecar;

import dev.tactus.bench.Rig;
import dev.tactus.bench.link.Network;
import dev.tactus.bench.link.Shell;
import dev.tactus.bench.link.Side;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Two daemons, one on each side of a network, that carry a topic from one port to the other. */
record Bridge(int publishPort, int subscribePort, String filter) {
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

  static Bridge sidecars(Rig rig, String label, Network network) throws IOException {
    Bridge bridge = new Bridge(Daemon.freeTcpPort(), Daemon.freeTcpPort(), "from/a/c");
    String a = network.host(Side.SENDER, 0) + ":" + Daemon.freeUdpPort();
    String b = network.host(Side.RECEIVER, 0) + ":" + Daemon.freeUdpPort();
    for (Side side : List.of(Side.RECEIVER, Side.SENDER)) {
      boolean sends = side == Side.SENDER;
      List<String> flags = new ArrayList<>(List.of("--insecure", "--prices", "realtime"));
      flags.addAll(List.of("--name", sends ? "a" : "b", "--bind", sends ? a : b));
      flags.addAll(List.of("--peer", "b=" + b, "--http", "127.0.0.1:0", "--mqtt"));
      flags.add("127.0.0.1:" + (sends ? bridge.publishPort : bridge.subscribePort));
      String heap = String.join(" ", Rig.SMALL_HEAP);
      Daemon.sidecar(rig, label + "-" + side, network.enter(side), heap, flags);
    }
    return bridge;
  }

  static Bridge mosquittos(Rig rig, String label, Network network, int inFlight)
      throws IOException {
    Shell.need("mosquitto", "mosquitto");
    Bridge bridge = new Bridge(Daemon.freeTcpPort(), Daemon.freeTcpPort(), TOPIC);
    String far = network.host(Side.RECEIVER, 0);
    int farPort = Daemon.freeTcpPort();
    Daemon receiver =
        Daemon.mosquitto(
            rig,
            label + "-receiver",
            network.enter(Side.RECEIVER),
            TUNED_MOSQUITTO.formatted(inFlight, bridge.subscribePort, "127.0.0.1")
                + "listener %d %s\n".formatted(farPort, far));
    Daemon.mosquitto(
        rig,
        label + "-sender",
        network.enter(Side.SENDER),
        TUNED_MOSQUITTO.formatted(inFlight, bridge.publishPort, "127.0.0.1")
            + "connection far\naddress %s:%d\nnotifications false\ntopic to/# out 1\n"
                .formatted(far, farPort));
    receiver.after("New bridge connected");
    return bridge;
  }
}
