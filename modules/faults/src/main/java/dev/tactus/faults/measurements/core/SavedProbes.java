package dev.tactus.faults.measurements.core;

import java.util.List;

/**
 * What a file says of the probes to one host, of which there is at least one.
 *
 * @param samples those that it lists, in the order of sending, the first at time 0
 * @param unlisted those that only a summary counts
 * @param description the format, the lines that were skipped and any assumption, in sentences
 */
public record SavedProbes(List<RttSample> samples, Totals unlisted, String description) {
  /** The sums over some probes. */
  public record Totals(long probes, long replies, double roundTripsNs) {
    public static final Totals NONE = new Totals(0, 0, 0);

    public Totals plus(Totals other) {
      return new Totals(
          probes + other.probes, replies + other.replies, roundTripsNs + other.roundTripsNs);
    }
  }

  /** Returns the sums over all probes, listed or not. */
  public Totals totals() {
    Totals sum = unlisted;
    for (RttSample sample : samples) {
      sum =
          sum.plus(sample.isLost() ? new Totals(1, 0, 0) : new Totals(1, 1, sample.roundTripNs()));
    }
    return sum;
  }
}
