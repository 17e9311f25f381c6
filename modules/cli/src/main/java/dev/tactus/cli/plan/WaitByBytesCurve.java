package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.protocol.cost.PlanForecast;
import java.util.Map;
import java.util.TreeMap;

/** The points of the page's chart of {@code auto}: its wait against its bytes, as c-wait moves. */
record WaitByBytesCurve(AutoInputs inputs) {
  private static final int POINTS_PER_DECADE = 4;

  private record Point(double perWaitMs, double waitMs) {}

  ObjectNode toJson() {
    ObjectNode chart = PlanJson.object().put("markLabel", "your prices");
    Map<Double, Point> byBytes = new TreeMap<>();
    if (inputs.isFeasible()) {
      PlanForecast own = inputs.forecast(inputs.prices());
      chart.put("mark", own.ipBytes()).put("ownWait", own.waitMs());
      byBytes.put(own.ipBytes(), new Point(inputs.prices().perWaitMs(), own.waitMs()));
      for (int step = -4 * POINTS_PER_DECADE; step <= 3 * POINTS_PER_DECADE; step++) {
        double price = inputs.priceUnit() * Math.pow(10, step / (double) POINTS_PER_DECADE);
        PlanForecast plan = inputs.forecast(inputs.prices().withPerWaitMs(price));
        byBytes.putIfAbsent(plan.ipBytes(), new Point(price, plan.waitMs()));
      }
    }
    byBytes.keySet().forEach(chart.putArray("x")::add);
    ArrayNode prices = chart.putArray("prices");
    ArrayNode waits = chart.putArray("series").addObject().put("label", "mean wait").putArray("y");
    for (Point point : byBytes.values()) {
      prices.add(point.perWaitMs());
      waits.add(point.waitMs());
    }
    return chart;
  }
}
