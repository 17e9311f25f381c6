package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.model.Expectation;
import dev.tactus.model.HeartbeatCost;
import dev.tactus.model.Invocation;
import dev.tactus.model.Prices;
import dev.tactus.model.Protocol;
import java.util.Collection;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * The points of the page's two charts of the paper's protocols. An infinite cost is a gap.
 *
 * @param inputs the link, the load and the prices
 */
record CostCurves(AnalysisInputs inputs) {
  private static final int POINTS = 240;
  private static final int JUMPS = 40;

  ObjectNode toJson() {
    ObjectNode curves = PlanJson.object();
    curves.set("byPeriod", byPeriod());
    curves.set("byPrice", byPrice());
    return curves;
  }

  private ObjectNode byPeriod() {
    HeartbeatCost cost = inputs.situation().whileUp();
    Prices prices = inputs.prices();
    long best = inputs.situation().bestPeriod();
    double marked = (double) (best < Invocation.MAX_PERIOD ? best : inputs.period());
    NavigableSet<Double> periods = periods(marked);
    ObjectNode chart = PlanJson.object().put("mark", marked);
    chart.put("markLabel", (best < Invocation.MAX_PERIOD ? "best: " : "") + (long) marked + " ms");
    periods.forEach(chart.putArray("x")::add);
    ArrayNode series = chart.putArray("series");
    add(series, "total", periods, cost::at);
    add(series, "waiting", periods, period -> prices.bill(0, 0, cost.waiting(period)));
    add(series, "copies and acks", periods, period -> prices.bill(cost.sends(period), 0, 0));
    add(series, "heartbeats", periods, period -> prices.bill(cost.heartbeats(period), 0, 0));
    return chart;
  }

  /** Whole periods around the marked one, with both sides of the largest jumps. */
  private NavigableSet<Double> periods(double marked) {
    NavigableSet<Double> periods = new TreeSet<>(List.of(marked));
    double low = Math.max(1, Math.floor(marked / 10));
    double high = Math.max(10, marked * 5);
    logSpaced(low, high).forEach(period -> periods.add(Math.rint(period)));
    for (int tries = 1; tries <= JUMPS; tries++) {
      double jump = Math.ceil(2 * inputs.conditions().delay() / tries);
      periods.addAll(List.of(jump - 1, jump));
    }
    return periods.subSet(low, true, high, true);
  }

  /** Each protocol's cost as a multiple of the cheapest, which shows a narrow win too. */
  private ObjectNode byPrice() {
    List<PriceRanges.Range> bands = new PriceRanges(inputs).ranges();
    double own = inputs.prices().perWaitMs() / inputs.prices().perDatagram();
    NavigableSet<Double> ratios = new TreeSet<>(List.of(0.01, 10.0));
    DoubleStream.concat(DoubleStream.of(own), bands.stream().mapToDouble(PriceRanges.Range::to))
        .filter(ratio -> ratio > 1e-18 && ratio < 1e18)
        .forEach(ratios::add);
    logSpaced(ratios.first() / 10, ratios.last() * 10).forEach(ratios::add);

    ObjectNode chart = PlanJson.object().put("markLabel", "your prices");
    if (ratios.contains(own)) {
      chart.put("mark", own);
    }
    ratios.forEach(chart.putArray("x")::add);
    chart.set("bands", new PriceRanges(inputs).toJson());
    ArrayNode series = chart.putArray("series");
    for (Protocol protocol : Protocol.values()) {
      add(series, protocol.label(), ratios, ratio -> cost(protocol, ratio) / leastCost(ratio));
    }
    return chart;
  }

  private double leastCost(double ratio) {
    double least = Double.POSITIVE_INFINITY;
    for (Protocol protocol : Protocol.values()) {
      least = Math.min(least, cost(protocol, ratio));
    }
    return least;
  }

  private double cost(Protocol protocol, double ratio) {
    Expectation exact = inputs.invocation(protocol).exact();
    return exact.cost(new Prices(1, 0, ratio));
  }

  private static DoubleStream logSpaced(double low, double high) {
    double step = Math.pow(high / low, 1.0 / POINTS);
    return DoubleStream.iterate(low, value -> value * step).limit(POINTS + 1);
  }

  private static void add(
      ArrayNode series, String label, Collection<Double> xs, DoubleUnaryOperator curve) {
    ArrayNode values = series.addObject().put("label", label).putArray("y");
    for (double x : xs) {
      double y = curve.applyAsDouble(x);
      if (Double.isFinite(y)) {
        values.add(y);
      } else {
        values.addNull();
      }
    }
  }
}
