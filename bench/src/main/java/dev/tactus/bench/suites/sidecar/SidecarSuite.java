package dev.tactus.bench.suites.sidecar;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.jvm.RemoteObject;
import dev.tactus.bench.network.BenchNetwork;
import dev.tactus.bench.network.Side;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Two sidecars beside two bridged Mosquitto brokers: 64-byte messages at QoS 1, end to end. */
public final class SidecarSuite implements Suite {
  private static final String LOOPBACK = "rate/loopback";
  private static final String LINK = "rate/20ms";
  private static final String P99 = "p99/5";
  private static final int WINDOW = 4096;
  private static final int PACE = 200;
  private static final double WARM_UP_SECONDS = 6;

  /** A bridge with a client at each end. It lives through all runs, idle between its trials. */
  private record Clients(
      RemoteObject<MqttLoadPublisher> publisher, RemoteObject<MqttLoadSubscriber> subscriber) {
    double flood(double leadIn, double seconds) throws IOException {
      return publisher.call(client -> client.flood(WINDOW, leadIn, seconds));
    }

    double p99Ms(double leadIn, double seconds) throws IOException {
      publisher.run(client -> client.pace(PACE, leadIn, seconds));
      return subscriber.call(MqttLoadSubscriber::p99Ms);
    }
  }

  private final Map<String, Clients> started = new HashMap<>();

  @Override
  public String name() {
    return "sidecar";
  }

  @Override
  public List<String> cases() {
    return List.of(LOOPBACK, LINK, P99);
  }

  @Override
  public List<String> systems() {
    return List.of("tactus", "mosquitto");
  }

  /** The number is Mosquitto's {@code max_inflight_messages}. */
  @Override
  public List<String> extraSystems() {
    return List.of("mosquitto-20", "mosquitto-256", "mosquitto-4096");
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    if (harness.isSelected(LOOPBACK)) {
      Clients clients = clients(harness, system, system + "-loopback", BenchNetwork.LOOPBACK);
      harness.record(LOOPBACK, system, clients.flood(harness.leadIn(0.3), harness.seconds(1.2)));
    }
    if (harness.isSelected(LINK)) {
      Clients clients = clients(harness, system, system + "-link", harness.link());
      harness.record(LINK, system, clients.flood(harness.leadIn(0.8), harness.seconds(1.2)));
    }
    if (harness.isSelected(P99)) {
      Clients clients = clients(harness, system, system + "-link", harness.link());
      harness.link().setLoss(5);
      harness.record(P99, system, clients.p99Ms(harness.leadIn(2), harness.seconds(5)));
    }
  }

  private Clients clients(Harness harness, String system, String label, BenchNetwork network)
      throws IOException {
    Clients clients = started.get(label);
    if (clients == null) {
      int inFlight = system.contains("-") ? Integer.parseInt(system.replaceAll("\\D", "")) : 1024;
      MqttBridge bridge =
          system.equals("tactus")
              ? MqttBridge.sidecars(harness, label, network)
              : MqttBridge.mosquittos(harness, label, network, inFlight);
      clients = connect(harness, label, network, bridge);
      started.put(label, clients);
      clients.flood(system.equals("tactus") ? WARM_UP_SECONDS : 1, 0);
    }
    return clients;
  }

  private static Clients connect(
      Harness harness, String label, BenchNetwork network, MqttBridge bridge) throws IOException {
    String count = harness.scratch().resolve(label + ".count").toString();
    int from = bridge.publishPort();
    int to = bridge.subscribePort();
    String filter = bridge.filter();
    List<String> heap = List.of("-Xmx32m");
    RemoteObject<MqttLoadSubscriber> subscriber =
        harness
            .jvm(label + "-subscriber", network.commandPrefix(Side.RECEIVER), heap)
            .open(() -> new MqttLoadSubscriber(to, filter, count));
    return new Clients(
        harness
            .jvm(label + "-publisher", network.commandPrefix(Side.SENDER), heap)
            .open(() -> new MqttLoadPublisher(from, MqttBridge.TOPIC, count)),
        subscriber);
  }

  @Override
  public void report(SuiteReport report) {
    BenchResults results = report.results();
    report.table("thousand messages/s, with no loss", List.of(LOOPBACK, LINK), 1e-3);
    report.table("ms, at 200 messages/s and 5% loss", List.of(P99), 1);
    for (String rate : List.of(LOOPBACK, LINK)) {
      double ratio = results.median(rate, "tactus") / results.highestCompetitor(rate);
      report.target(rate + ": Tactus / Mosquitto", ratio, TargetBound.AT_LEAST, 1);
    }
    double ratio = results.median(P99, "tactus") / results.lowestCompetitor(P99);
    report.target(P99 + ": Tactus / Mosquitto", ratio, TargetBound.AT_MOST, 0.5);
  }
}
