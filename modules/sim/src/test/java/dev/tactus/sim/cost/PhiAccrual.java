package dev.tactus.sim.cost;

import dev.tactus.faults.Fate;
import dev.tactus.faults.Faults;
import dev.tactus.faults.FaultyLink;
import dev.tactus.faults.Trace;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The failure detector of Hayashibara and others, replayed on a trace. A level of phi is so many
 * deviations above the mean of the recent gaps between heartbeats.
 */
final class PhiAccrual {
  private static final int WINDOW = 1000;

  private final double[] gapsNs;
  private final double[] meansNs;
  private final double[] deviationsNs;

  PhiAccrual(Trace trace, long startNs, long periodNs) {
    long[] arrivals = arrivals(trace, startNs, periodNs);
    gapsNs =
        IntStream.range(1, arrivals.length)
            .mapToDouble(i -> arrivals[i] - arrivals[i - 1])
            .toArray();
    meansNs = new double[gapsNs.length];
    deviationsNs = new double[gapsNs.length];
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < gapsNs.length; i++) {
      int count = Math.min(i, WINDOW);
      meansNs[i] = count == 0 ? periodNs : sum / count;
      double variance = count == 0 ? 0 : squares / count - meansNs[i] * meansNs[i];
      deviationsNs[i] = Math.max(Math.sqrt(Math.max(0, variance)), periodNs / 10.0);
      double leaving = i < WINDOW ? 0 : gapsNs[i - WINDOW];
      sum += gapsNs[i] - leaving;
      squares += gapsNs[i] * gapsNs[i] - leaving * leaving;
    }
  }

  /** Counts its suspicions at the level whose timeout has this mean over time. */
  long suspicions(double meanTimeoutNs) {
    double level = (meanTimeoutNs - meanOverTime(meansNs)) / meanOverTime(deviationsNs);
    return IntStream.range(0, gapsNs.length)
        .filter(i -> gapsNs[i] > meansNs[i] + level * deviationsNs[i])
        .count();
  }

  private double meanOverTime(double[] values) {
    return IntStream.range(0, values.length).mapToDouble(i -> values[i] * gapsNs[i]).sum()
        / Arrays.stream(gapsNs).sum();
  }

  private static long[] arrivals(Trace trace, long startNs, long periodNs) {
    FaultyLink link = new FaultyLink(Faults.NONE.withTrace(trace));
    // The trace begins with the link's first datagram.
    link.send(0, 20);
    LongStream.Builder arrivals = LongStream.builder();
    for (long sentNs = startNs; sentNs < trace.duration().toNanos(); sentNs += periodNs) {
      Fate fate = link.send(sentNs, 20);
      if (fate.copies() > 0) {
        arrivals.add(fate.arrivalNs(0));
      }
    }
    return arrivals.build().sorted().toArray();
  }
}
