package dev.tactus.bench.report;

import java.util.List;

/** The median, minimum and maximum of some runs. */
public record MedianRange(double median, double min, double max) {
  static MedianRange of(List<Double> runs) {
    double[] sorted = runs.stream().mapToDouble(Double::doubleValue).sorted().toArray();
    int last = sorted.length - 1;
    return new MedianRange(
        (sorted[last / 2] + sorted[(last + 1) / 2]) / 2, sorted[0], sorted[last]);
  }

  MedianRange times(double factor) {
    return new MedianRange(median * factor, min * factor, max * factor);
  }

  String text() {
    return min == max
        ? ResultFormat.text(median)
        : "%s (%s to %s)"
            .formatted(ResultFormat.text(median), ResultFormat.text(min), ResultFormat.text(max));
  }
}
