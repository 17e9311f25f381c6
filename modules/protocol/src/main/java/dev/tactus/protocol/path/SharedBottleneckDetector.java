package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * Tells whether two paths pass one queue, as RFC 8382 does, by how their delays vary. If they do,
 * the round trips rise and fall together, so their difference varies far less than each does.
 */
public final class SharedBottleneckDetector {
  /** The means and variances forget over so many pairs of samples. */
  private static final int MEMORY = 64;

  /** The variance of the difference over the sum of both: 1 if independent, and 0 if the same. */
  private static final double SHARED_BELOW = 0.25;

  private static final double SEPARATE_ABOVE = 0.6;

  /** Less variation than this, in square milliseconds, is no evidence of a queue. */
  private static final double NOISE = 1;

  /** Two samples make a pair if they were taken within this time. */
  private static final long PAIR_NS = 25 * Time.MILLISECOND;

  private final DelayForecast one;
  private final DelayForecast other;
  private long pairedNs = Time.LONG_AGO;
  private int pairs;
  private double oneMean;
  private double otherMean;
  private double variances;
  private double differenceVariance;
  private boolean shared;

  public SharedBottleneckDetector(DelayForecast one, DelayForecast other) {
    this.one = one;
    this.other = other;
  }

  public boolean isShared() {
    return shared;
  }

  /** Takes the latest round trips of both paths, if they are new. */
  public void sample() {
    long earlierNs = Math.min(one.sampledNs(), other.sampledNs());
    long laterNs = Math.max(one.sampledNs(), other.sampledNs());
    if (earlierNs <= pairedNs || laterNs - earlierNs > PAIR_NS) {
      return;
    }
    pairedNs = laterNs;
    pairs = Math.min(MEMORY, pairs + 1);
    oneMean += (one.sampleMs() - oneMean) / pairs;
    otherMean += (other.sampleMs() - otherMean) / pairs;
    double oneOff = one.sampleMs() - oneMean;
    double otherOff = other.sampleMs() - otherMean;
    variances += (oneOff * oneOff + otherOff * otherOff - variances) / pairs;
    differenceVariance += ((oneOff - otherOff) * (oneOff - otherOff) - differenceVariance) / pairs;
    double ratio = (differenceVariance + NOISE) / (variances + NOISE);
    shared = pairs >= MEMORY / 2 && ratio < (shared ? SEPARATE_ABOVE : SHARED_BELOW);
  }
}
