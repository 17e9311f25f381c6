package dev.tactus.bench.suites;

import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Numbers;
import dev.tactus.bench.report.Page;
import dev.tactus.bench.report.Scatter;
import dev.tactus.bench.systems.Systems;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The plots, tables and targets of {@link Cost}. */
final class CostReport {
  private static final String TACTUS = "tactus";

  private CostReport() {}

  static void write(Page page) {
    plot(page, "p99");
    plot(page, "mean");
    for (Preset preset : Preset.values()) {
      page.table("cost per message", byLoss(preset.label()), 1);
    }
    page.table("mean wait, ms", byLoss("mean"), 1);
    page.table("p99 of the wait, ms", byLoss("p99"), 1);
    page.table("datagrams per message", byLoss("datagrams"), 1);
    page.table("IP bytes per message", byLoss("bytes"), 1);
    targets(page);
  }

  private static List<String> byLoss(String figure) {
    return Cost.LOSSES.stream().map(loss -> figure + "/" + loss).toList();
  }

  private static void targets(Page page) {
    Figures figures = page.figures();
    for (Preset preset : Preset.values()) {
      for (int loss : Cost.LOSSES) {
        againstBest(
            page,
            preset.under(loss),
            loss == 0 ? Bound.AT_MOST : Bound.BELOW,
            loss == 0 ? 1.02 : 1);
      }
    }
    againstBest(page, "p99/5", Bound.AT_MOST, 0.4);
    againstBest(page, "p99/20", Bound.AT_MOST, 0.25);
    page.target(
        "p99/5: Tactus / its own median",
        figures.median("p99/5", TACTUS) / figures.median("p50/5", TACTUS),
        Bound.AT_MOST,
        1.5);
    page.target(
        "metered/5: datagrams per message",
        figures.median("datagrams/5", Cost.label(TACTUS, Preset.METERED)),
        Bound.AT_MOST,
        0.35);
  }

  private static void againstBest(Page page, String name, Bound bound, double limit) {
    double ratio = page.figures().median(name, TACTUS) / page.figures().lowestRival(name);
    page.target(name + ": Tactus / the best peer", ratio, bound, limit);
  }

  private static void plot(Page page, String wait) {
    Figures figures = page.figures();
    Map<Double, Scatter.Point> byPrice = new TreeMap<>();
    for (Preset preset : Preset.values()) {
      byPrice.put(
          preset.prices().perWaitMs(),
          point(figures, wait, Cost.label(TACTUS, preset), preset.label()));
    }
    for (double price : Cost.CURVE) {
      byPrice.put(price, point(figures, wait, Cost.label(TACTUS, price), Numbers.text(price)));
    }
    List<Scatter.Point> curve = byPrice.values().stream().filter(point -> point.x() > 0).toList();
    List<Scatter.Point> peers =
        figures.of(wait + "/" + Cost.CURVE_LOSS).keySet().stream()
            .filter(Systems::isRival)
            .map(peer -> point(figures, wait, peer, peer))
            .toList();
    if (curve.size() + peers.size() > 1) {
      String title =
          "Waiting (%s) against datagrams: 20 ms round trip, %d%% loss"
              .formatted(wait, Cost.CURVE_LOSS);
      String svg =
          new Scatter(curve, peers)
              .draw(
                  title,
                  "datagrams per message, both directions",
                  "one-way wait, " + wait + ", ms",
                  "Tactus, as the price of a millisecond moves");
      page.plot("cost-" + wait, title, svg);
    }
  }

  private static Scatter.Point point(Figures figures, String wait, String system, String label) {
    return new Scatter.Point(
        label,
        figures.median("datagrams/" + Cost.CURVE_LOSS, system),
        figures.median(wait + "/" + Cost.CURVE_LOSS, system));
  }
}
