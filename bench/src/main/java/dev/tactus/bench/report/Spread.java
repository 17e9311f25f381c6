package dev.tactus.bench.report;

import java.util.List;

/** The median of some runs, and the least and most of them. */
public record Spread(double median, double least, double most) {
  static Spread of(List<Double> runs) {
    double[] sorted = runs.stream().mapToDouble(Double::doubleValue).sorted().toArray();
    int last = sorted.length - 1;
    return new Spread((sorted[last / 2] + sorted[(last + 1) / 2]) / 2, sorted[0], sorted[last]);
  }

  Spread times(double factor) {
    return new Spread(median * factor, least * factor, most * factor);
  }

  String text() {
    return least == most
        ? Numbers.text(median)
        : "%s (%s to %s)".formatted(Numbers.text(median), Numbers.text(least), Numbers.text(most));
  }
}
