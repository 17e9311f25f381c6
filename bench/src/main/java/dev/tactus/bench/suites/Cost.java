package dev.tactus.bench.suites;

import dev.tactus.bench.Pair;
import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.link.Link;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Transport;
import dev.tactus.bench.report.Numbers;
import dev.tactus.bench.report.Page;
import dev.tactus.bench.systems.Systems;
import dev.tactus.bench.systems.Tactus;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The price of a message on a lossy link. A peer knows nothing of prices, so one pass is billed at
 * all three presets. Tactus gets a pass for each, and one for the other prices on its curve.
 */
final class Cost implements Suite {
  static final List<Integer> LOSSES = List.of(0, 1, 5, 20);
  static final int CURVE_LOSS = 5;

  /** The prices of a millisecond's wait that, with the presets, make the curve. */
  static final List<Double> CURVE = List.of(0.03, 0.1, 0.3, 100.0);

  private static final List<String> CASES =
      Stream.concat(
              Stream.of(Preset.values()).flatMap(preset -> LOSSES.stream().map(preset::under)),
              Stream.of("p99/5", "p99/20", "curve"))
          .toList();

  @Override
  public String name() {
    return "cost";
  }

  @Override
  public List<String> cases() {
    return CASES;
  }

  @Override
  public List<String> systems() {
    return Lineup.then(Lineup.beforePeers("tactus"), "tcp-nagle");
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-keyed", "tactus-threads", "tcp-cubic");
  }

  @Override
  public void measure(Rig rig, String system) throws IOException {
    if (!Systems.isOurs(system)) {
      presets(rig, system, Systems.named(system), List.of(Preset.values()), system);
      return;
    }
    Tactus tactus = Systems.tactus(system);
    for (Preset preset : Preset.values()) {
      presets(rig, system, tactus.at(preset.prices()), List.of(preset), label(system, preset));
    }
    if (rig.wants("curve")) {
      List<Streams.Lane> lanes = new ArrayList<>();
      for (double waitPrice : CURVE) {
        Prices prices =
            new Prices(Prices.BALANCED.perDatagram(), Prices.BALANCED.perByte(), waitPrice);
        lanes.add(new Streams.Lane(tactus.at(prices), CURVE_LOSS));
      }
      List<Streams.Spent> spent = pass(rig, system, lanes);
      for (int i = 0; i < CURVE.size(); i++) {
        recordParts(rig, label(system, CURVE.get(i)), CURVE_LOSS, spent.get(i));
      }
    }
  }

  /** Returns the name under which Tactus's waits and packets at these prices are kept. */
  static String label(String system, Preset preset) {
    return preset == Preset.REALTIME ? system : system + "@" + preset.label();
  }

  static String label(String system, double waitPrice) {
    return system + "@" + Numbers.text(waitPrice);
  }

  private static void presets(
      Rig rig, String system, Transport transport, List<Preset> presets, String label)
      throws IOException {
    List<Streams.Lane> lanes =
        LOSSES.stream()
            .filter(loss -> presets.stream().anyMatch(preset -> isWanted(rig, preset, loss)))
            .map(loss -> new Streams.Lane(transport, loss))
            .toList();
    if (lanes.isEmpty()) {
      return;
    }
    List<Streams.Spent> spent = pass(rig, system, lanes);
    for (int i = 0; i < lanes.size(); i++) {
      int loss = lanes.get(i).loss();
      for (Preset preset : presets) {
        rig.record(preset.under(loss), system, spent.get(i).cost(preset.prices()));
      }
      recordParts(rig, label, loss, spent.get(i));
    }
  }

  private static boolean isWanted(Rig rig, Preset preset, int loss) {
    String tail = "p99/" + loss;
    return rig.wants(preset.under(loss))
        || (preset == Preset.REALTIME && CASES.contains(tail) && rig.wants(tail))
        || (loss == CURVE_LOSS && rig.wants("curve"));
  }

  private static List<Streams.Spent> pass(Rig rig, String system, List<Streams.Lane> lanes)
      throws IOException {
    Link link = rig.link();
    Pair pair = rig.pair(system, link, Rig.SMALL_HEAP, Streams.warmUp(link, lanes.get(0).system()));
    List<Streams.Spent> spent = Streams.run(pair, link, lanes, rig.leadIn(1.5), rig.seconds(3.5));
    long missing = spent.stream().mapToLong(lane -> lane.waits().missing()).sum();
    if (missing > 0) {
      // Counting them as delivered flatters a system, so only the peers get that.
      if (Systems.isOurs(system)) {
        throw new IOException(missing + " messages did not come in time");
      }
      System.err.println("  " + missing + " messages still under way count as delivered now");
    }
    return spent;
  }

  private static void recordParts(Rig rig, String label, int loss, Streams.Spent spent) {
    rig.record("mean/" + loss, label, spent.waits().meanNs() / Clock.MS);
    rig.record("p50/" + loss, label, spent.waits().p50Ns() / Clock.MS);
    rig.record("p99/" + loss, label, spent.waits().p99Ns() / Clock.MS);
    rig.record("datagrams/" + loss, label, spent.datagrams());
    rig.record("bytes/" + loss, label, spent.bytes());
  }

  @Override
  public void report(Page page) {
    CostReport.write(page);
  }
}
