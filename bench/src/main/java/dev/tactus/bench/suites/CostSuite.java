package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.network.LossyLink;
import dev.tactus.bench.report.ResultFormat;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.systems.Systems;
import dev.tactus.bench.systems.TactusTransport;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The price of a message on a lossy link. A competitor has no prices, so one pass is billed at all
 * three presets. Tactus gets a pass for each, and one for the other prices on its curve.
 */
final class CostSuite implements Suite {
  static final List<Integer> LOSSES = List.of(0, 1, 5, 20);
  static final int CURVE_LOSS = 5;

  /** The prices of a millisecond's wait that, with the presets, make the curve. */
  static final List<Double> CURVE = List.of(0.03, 0.1, 0.3, 100.0);

  private static final List<String> CASES =
      Stream.concat(
              Stream.of(PricePreset.values())
                  .flatMap(preset -> LOSSES.stream().map(preset::caseName)),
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
    return SystemLists.concat(SystemLists.withCompetitors("tactus"), "tcp-nagle");
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-keyed", "tactus-threads", "tcp-cubic");
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    if (!Systems.isTactus(system)) {
      presets(harness, system, Systems.named(system), List.of(PricePreset.values()), system);
      return;
    }
    TactusTransport tactus = Systems.tactus(system);
    for (PricePreset preset : PricePreset.values()) {
      presets(harness, system, tactus.at(preset.prices()), List.of(preset), label(system, preset));
    }
    if (harness.isSelected("curve")) {
      List<SteadyStreams.Lane> lanes = new ArrayList<>();
      for (double waitPrice : CURVE) {
        Prices prices =
            new Prices(Prices.BALANCED.perDatagram(), Prices.BALANCED.perByte(), waitPrice);
        lanes.add(new SteadyStreams.Lane(tactus.at(prices), CURVE_LOSS));
      }
      List<SteadyStreams.Usage> usage = pass(harness, system, lanes);
      for (int i = 0; i < CURVE.size(); i++) {
        recordParts(harness, label(system, CURVE.get(i)), CURVE_LOSS, usage.get(i));
      }
    }
  }

  /** Returns the name under which Tactus's waits and packets at these prices are kept. */
  static String label(String system, PricePreset preset) {
    return preset == PricePreset.REALTIME ? system : system + "@" + preset.label();
  }

  static String label(String system, double waitPrice) {
    return system + "@" + ResultFormat.text(waitPrice);
  }

  private static void presets(
      Harness harness,
      String system,
      BenchTransport transport,
      List<PricePreset> presets,
      String label)
      throws IOException {
    List<SteadyStreams.Lane> lanes =
        LOSSES.stream()
            .filter(loss -> presets.stream().anyMatch(preset -> isWanted(harness, preset, loss)))
            .map(loss -> new SteadyStreams.Lane(transport, loss))
            .toList();
    if (lanes.isEmpty()) {
      return;
    }
    List<SteadyStreams.Usage> usage = pass(harness, system, lanes);
    for (int i = 0; i < lanes.size(); i++) {
      int loss = lanes.get(i).loss();
      for (PricePreset preset : presets) {
        harness.record(preset.caseName(loss), system, usage.get(i).cost(preset.prices()));
      }
      recordParts(harness, label, loss, usage.get(i));
    }
  }

  private static boolean isWanted(Harness harness, PricePreset preset, int loss) {
    String tail = "p99/" + loss;
    return harness.isSelected(preset.caseName(loss))
        || (preset == PricePreset.REALTIME && CASES.contains(tail) && harness.isSelected(tail))
        || (loss == CURVE_LOSS && harness.isSelected("curve"));
  }

  private static List<SteadyStreams.Usage> pass(
      Harness harness, String system, List<SteadyStreams.Lane> lanes) throws IOException {
    LossyLink link = harness.link();
    JvmPair pair =
        harness.pair(
            system, link, Harness.SMALL_HEAP, SteadyStreams.warmUp(link, lanes.get(0).system()));
    List<SteadyStreams.Usage> usage =
        SteadyStreams.run(pair, link, lanes, harness.leadIn(1.5), harness.seconds(3.5));
    long missing = usage.stream().mapToLong(lane -> lane.waits().missing()).sum();
    if (missing > 0) {
      // Counting them as delivered flatters a system, so only the competitors get that.
      if (Systems.isTactus(system)) {
        throw new IOException(missing + " messages did not come in time");
      }
      System.err.println("  " + missing + " messages still under way count as delivered now");
    }
    return usage;
  }

  private static void recordParts(
      Harness harness, String label, int loss, SteadyStreams.Usage usage) {
    harness.record("mean/" + loss, label, usage.waits().meanNs() / BenchTime.MS);
    harness.record("p50/" + loss, label, usage.waits().p50Ns() / BenchTime.MS);
    harness.record("p99/" + loss, label, usage.waits().p99Ns() / BenchTime.MS);
    harness.record("datagrams/" + loss, label, usage.datagrams());
    harness.record("bytes/" + loss, label, usage.bytes());
  }

  @Override
  public void report(SuiteReport report) {
    CostReport.write(report);
  }
}
