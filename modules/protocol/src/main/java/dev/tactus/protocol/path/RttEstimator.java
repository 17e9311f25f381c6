package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/** The round trip without the peer's ack delay, smoothed as in RFC 9002, section 5. */
public final class RttEstimator {
  private static final long PRIOR_NS = 100 * Time.MILLISECOND;

  /** What timers and schedulers add to any answer. */
  private static final long GRANULARITY_NS = Time.MILLISECOND;

  /** The mean that plans use forgets over so many samples; timers use the quicker RFC value. */
  private static final int MEAN_MEMORY = 32;

  private static final long CREDIBLE_RISE_NS = 50 * Time.MILLISECOND;

  private long smoothedNs = PRIOR_NS;
  private long deviationNs = PRIOR_NS / 2;
  private long meanNs = PRIOR_NS;
  private int samples;
  private boolean provisional;

  /**
   * Takes a sample. One far above the estimate may be a pause of the peer, and would put off every
   * probe for seconds, so it counts only in part. A real rise is still followed within a few.
   */
  public void sample(long measuredNs) {
    if (provisional) {
      provisional = false;
      samples = 0;
    }
    long roundTripNs =
        samples == 0 ? measuredNs : Math.min(measuredNs, 2 * overdueNs() + CREDIBLE_RISE_NS);
    if (samples == 0) {
      smoothedNs = roundTripNs;
      deviationNs = roundTripNs / 2;
    } else {
      deviationNs += (Math.abs(smoothedNs - roundTripNs) - deviationNs) / 4;
      smoothedNs += (roundTripNs - smoothedNs) / 8;
    }
    samples = Math.min(samples + 1, MEAN_MEMORY);
    // A falling round trip is believed at once: the first samples include the peer's start-up.
    meanNs = Math.min(meanNs + (roundTripNs - meanNs) / samples, smoothedNs + deviationNs);
  }

  /**
   * Takes a handshake's round trip, if there is no other. It includes the key exchange, and perhaps
   * the start of a process, so the first sample from an ack replaces it.
   */
  public void sampleHandshake(long measuredNs) {
    if (samples == 0 || provisional) {
      sample(Math.max(Time.MICROSECOND, measuredNs));
      provisional = true;
    }
  }

  public boolean isMeasured() {
    return samples > 0;
  }

  public long smoothedNs() {
    return smoothedNs;
  }

  public long deviationNs() {
    return deviationNs;
  }

  /** The paper's τ. */
  public long oneWayNs() {
    return meanNs / 2;
  }

  /** The time after which an answer that was wanted at once is overdue. */
  public long overdueNs() {
    return smoothedNs + Math.max(4 * deviationNs, GRANULARITY_NS);
  }
}
