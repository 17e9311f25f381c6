package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/** The round trip without the peer's ack delay, smoothed as in RFC 9002, section 5. */
public final class RttEstimator {
  private static final long INITIAL_RTT_NS = 100 * Time.MILLISECOND;

  /** What timers and schedulers add to any ack. */
  private static final long GRANULARITY_NS = Time.MILLISECOND;

  /** The mean that plans use forgets over so many samples; timers use the quicker RFC value. */
  private static final int MEAN_MEMORY = 32;

  private static final long CREDIBLE_RISE_NS = 50 * Time.MILLISECOND;

  private long smoothedNs = INITIAL_RTT_NS;
  private long variationNs = INITIAL_RTT_NS / 2;
  private long meanNs = INITIAL_RTT_NS;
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
    long rttNs =
        samples == 0 ? measuredNs : Math.min(measuredNs, 2 * probeTimeoutNs() + CREDIBLE_RISE_NS);
    if (samples == 0) {
      smoothedNs = rttNs;
      variationNs = rttNs / 2;
    } else {
      variationNs += (Math.abs(smoothedNs - rttNs) - variationNs) / 4;
      smoothedNs += (rttNs - smoothedNs) / 8;
    }
    samples = Math.min(samples + 1, MEAN_MEMORY);
    // A falling round trip is accepted at once: the first samples include the peer's start-up.
    meanNs = Math.min(meanNs + (rttNs - meanNs) / samples, smoothedNs + variationNs);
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

  public long variationNs() {
    return variationNs;
  }

  /** The paper's τ. */
  public long oneWayNs() {
    return meanNs / 2;
  }

  /** The probe timeout: the time after which an immediate ack is overdue. */
  public long probeTimeoutNs() {
    return smoothedNs + Math.max(4 * variationNs, GRANULARITY_NS);
  }
}
