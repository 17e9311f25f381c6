package dev.tactus.bench.suites;

import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.ResultFormat;
import dev.tactus.bench.report.ScatterPlot;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.bench.systems.Systems;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The plots, tables and targets of {@link CostSuite}. */
final class CostReport {
  private static final String TACTUS = "tactus";

  private CostReport() {}

  static void write(SuiteReport report) {
    plot(report, "p99");
    plot(report, "mean");
    for (PricePreset preset : PricePreset.values()) {
      report.table("cost per message", byLoss(preset.label()), 1);
    }
    report.table("mean wait, ms", byLoss("mean"), 1);
    report.table("p99 of the wait, ms", byLoss("p99"), 1);
    report.table("datagrams per message", byLoss("datagrams"), 1);
    report.table("IP bytes per message", byLoss("bytes"), 1);
    targets(report);
  }

  private static List<String> byLoss(String figure) {
    return CostSuite.LOSSES.stream().map(loss -> figure + "/" + loss).toList();
  }

  private static void targets(SuiteReport report) {
    BenchResults results = report.results();
    for (PricePreset preset : PricePreset.values()) {
      for (int loss : CostSuite.LOSSES) {
        againstBest(
            report,
            preset.caseName(loss),
            loss == 0 ? TargetBound.AT_MOST : TargetBound.BELOW,
            loss == 0 ? 1.02 : 1);
      }
    }
    againstBest(report, "p99/5", TargetBound.AT_MOST, 0.4);
    againstBest(report, "p99/20", TargetBound.AT_MOST, 0.25);
    report.target(
        "p99/5: Tactus / its own median",
        results.median("p99/5", TACTUS) / results.median("p50/5", TACTUS),
        TargetBound.AT_MOST,
        1.5);
    report.target(
        "metered/5: datagrams per message",
        results.median("datagrams/5", CostSuite.label(TACTUS, PricePreset.METERED)),
        TargetBound.AT_MOST,
        0.35);
  }

  private static void againstBest(
      SuiteReport report, String name, TargetBound bound, double limit) {
    double ratio = report.results().median(name, TACTUS) / report.results().lowestCompetitor(name);
    report.target(name + ": Tactus / the best peer", ratio, bound, limit);
  }

  private static void plot(SuiteReport report, String wait) {
    BenchResults results = report.results();
    Map<Double, ScatterPlot.Point> byPrice = new TreeMap<>();
    for (PricePreset preset : PricePreset.values()) {
      byPrice.put(
          preset.prices().perWaitMs(),
          point(results, wait, CostSuite.label(TACTUS, preset), preset.label()));
    }
    for (double price : CostSuite.CURVE) {
      byPrice.put(
          price, point(results, wait, CostSuite.label(TACTUS, price), ResultFormat.text(price)));
    }
    List<ScatterPlot.Point> curve =
        byPrice.values().stream().filter(point -> point.x() > 0).toList();
    List<ScatterPlot.Point> peers =
        results.of(wait + "/" + CostSuite.CURVE_LOSS).keySet().stream()
            .filter(Systems::isCompetitor)
            .map(peer -> point(results, wait, peer, peer))
            .toList();
    if (curve.size() + peers.size() > 1) {
      String title =
          "Waiting (%s) against datagrams: 20 ms round trip, %d%% loss"
              .formatted(wait, CostSuite.CURVE_LOSS);
      String svg =
          new ScatterPlot(curve, peers)
              .draw(
                  title,
                  "datagrams per message, both directions",
                  "one-way wait, " + wait + ", ms",
                  "Tactus, as the price of a millisecond moves");
      report.plot("cost-" + wait, title, svg);
    }
  }

  private static ScatterPlot.Point point(
      BenchResults results, String wait, String system, String label) {
    return new ScatterPlot.Point(
        label,
        results.median("datagrams/" + CostSuite.CURVE_LOSS, system),
        results.median(wait + "/" + CostSuite.CURVE_LOSS, system));
  }
}
