package dev.tactus.bench.sidecar;

import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.jvm.Remote;
import dev.tactus.bench.link.Network;
import dev.tactus.bench.link.Side;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Page;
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

  /** A bridge with a client at each end. It lives through all runs, idle between its turns. */
  private record Ends(Remote<MqttPublisher> publisher, Remote<MqttSubscriber> subscriber) {
    double flood(double leadIn, double seconds) throws IOException {
      return publisher.ask(client -> client.flood(WINDOW, leadIn, seconds));
    }

    double p99Ms(double leadIn, double seconds) throws IOException {
      publisher.tell(client -> client.pace(PACE, leadIn, seconds));
      return subscriber.ask(MqttSubscriber::p99Ms);
    }
  }

  private final Map<String, Ends> started = new HashMap<>();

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
  public void measure(Rig rig, String system) throws IOException {
    if (rig.wants(LOOPBACK)) {
      Ends ends = ends(rig, system, system + "-loopback", Network.LOOPBACK);
      rig.record(LOOPBACK, system, ends.flood(rig.leadIn(0.3), rig.seconds(1.2)));
    }
    if (rig.wants(LINK)) {
      Ends ends = ends(rig, system, system + "-link", rig.link());
      rig.record(LINK, system, ends.flood(rig.leadIn(0.8), rig.seconds(1.2)));
    }
    if (rig.wants(P99)) {
      Ends ends = ends(rig, system, system + "-link", rig.link());
      rig.link().lose(5);
      rig.record(P99, system, ends.p99Ms(rig.leadIn(2), rig.seconds(5)));
    }
  }

  private Ends ends(Rig rig, String system, String label, Network network) throws IOException {
    Ends ends = started.get(label);
    if (ends == null) {
      int inFlight = system.contains("-") ? Integer.parseInt(system.replaceAll("\\D", "")) : 1024;
      Bridge bridge =
          system.equals("tactus")
              ? Bridge.sidecars(rig, label, network)
              : Bridge.mosquittos(rig, label, network, inFlight);
      ends = connect(rig, label, network, bridge);
      started.put(label, ends);
      ends.flood(system.equals("tactus") ? WARM_UP_SECONDS : 1, 0);
    }
    return ends;
  }

  private static Ends connect(Rig rig, String label, Network network, Bridge bridge)
      throws IOException {
    String count = rig.scratch().resolve(label + ".count").toString();
    int from = bridge.publishPort();
    int to = bridge.subscribePort();
    String filter = bridge.filter();
    List<String> heap = List.of("-Xmx32m");
    Remote<MqttSubscriber> subscriber =
        rig.jvm(label + "-subscriber", network.enter(Side.RECEIVER), heap)
            .open(() -> new MqttSubscriber(to, filter, count));
    return new Ends(
        rig.jvm(label + "-publisher", network.enter(Side.SENDER), heap)
            .open(() -> new MqttPublisher(from, Bridge.TOPIC, count)),
        subscriber);
  }

  @Override
  public void report(Page page) {
    Figures figures = page.figures();
    page.table("thousand messages/s, with no loss", List.of(LOOPBACK, LINK), 1e-3);
    page.table("ms, at 200 messages/s and 5% loss", List.of(P99), 1);
    for (String rate : List.of(LOOPBACK, LINK)) {
      double ratio = figures.median(rate, "tactus") / figures.highestRival(rate);
      page.target(rate + ": Tactus / Mosquitto", ratio, Bound.AT_LEAST, 1);
    }
    double ratio = figures.median(P99, "tactus") / figures.lowestRival(P99);
    page.target(P99 + ": Tactus / Mosquitto", ratio, Bound.AT_MOST, 0.5);
  }
}
