package dev.tactus.faults.measurements.core;

/**
 * One probe.
 *
 * @param timeNs when it was sent
 * @param roundTripNs how long its answer took, or {@link #LOST}
 */
public record RttSample(long timeNs, long roundTripNs) {
  /** The round trip of a probe that got no answer. */
  public static final long LOST = -1;

  public RttSample {
    if (roundTripNs < LOST) {
      throw new IllegalArgumentException("a round trip must be 0 or more, but is " + roundTripNs);
    }
  }

  public boolean isLost() {
    return roundTripNs == LOST;
  }
}
