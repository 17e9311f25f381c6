package dev.tactus.model;

/** A running mean and variance, by Welford's method. */
final class RunningStats {
  private static final double NORMAL_95 = 1.959964;

  private long count;
  private double mean;
  private double squares;
  private boolean infinite;

  void add(double value) {
    if (Double.isInfinite(value)) {
      infinite = true;
      return;
    }
    double step = value - mean;
    mean += step / ++count;
    squares += step * (value - mean);
  }

  Estimate estimate() {
    if (infinite) {
      return new Estimate(Double.POSITIVE_INFINITY, 0);
    }
    double margin =
        count < 2 ? Double.POSITIVE_INFINITY : NORMAL_95 * Math.sqrt(squares / (count - 1) / count);
    return new Estimate(mean, margin);
  }
}
