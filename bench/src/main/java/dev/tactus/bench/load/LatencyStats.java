package dev.tactus.bench.load;

import java.io.Serializable;
import org.HdrHistogram.Histogram;

/**
 * How long messages took.
 *
 * @param missing messages that never came, and count as if they had when the wait for them ended
 */
public record LatencyStats(double meanNs, double p50Ns, double p99Ns, double maxNs, long missing)
    implements Serializable {
  public static Histogram histogram() {
    return new Histogram(3600 * BenchTime.SECOND, 3);
  }

  public static LatencyStats of(Histogram times, long missing) {
    if (times.getTotalCount() == 0) {
      throw new IllegalStateException("no message arrived in the measured time");
    }
    return new LatencyStats(
        times.getMean(),
        (double) times.getValueAtPercentile(50),
        (double) times.getValueAtPercentile(99),
        (double) times.getMaxValue(),
        missing);
  }
}
