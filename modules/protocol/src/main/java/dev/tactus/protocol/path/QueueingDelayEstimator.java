package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * Splits each round trip into the path's own delay, the time that {@link LinkRateEstimator} puts
 * down to our packets, and an excess: jitter, or a queue that others share in. An excess that
 * lasts, and that jitter does not explain, is a standing queue.
 */
public final class QueueingDelayEstimator {
  /** A queue stands once the mean of about so many samples is above the threshold. */
  private static final int STANDING_SAMPLES = 8;

  /** The samples of one pause of a process must not do that alone, so it has to last this long. */
  private static final long MIN_STANDING_NS = 20 * Time.MILLISECOND;

  /** Busy hosts delay datagrams by this much. */
  private static final long MIN_QUEUE_NS = 2 * Time.MILLISECOND;

  private static final int MEMORY = 16;
  private static final long EPOCH_NS = 10 * Time.SECOND;
  private static final int EPOCH_ROUND_TRIPS = 8;

  private final LinkRateEstimator rate;
  private final JitterEstimator jitter = new JitterEstimator();

  /** The sample with the least delay that was not transmission time. */
  private long baseRttNs = Time.NEVER;

  private int baseBytes;
  private double meanExcessNs;
  private long latestNs;

  /** The recent mean, in which no sample counts for more than twice the threshold. */
  private double clippedNs;

  private long queuedSinceNs = Time.NEVER;

  private boolean recalibrated;
  private long epochStartNs;
  private long epochLeastNs = Time.NEVER;
  private long epochMostNs;

  QueueingDelayEstimator(LinkRateEstimator rate) {
    this.rate = rate;
  }

  /** The round trip of a packet that takes no time to send and meets no queue. */
  public long baseNs() {
    return baseRttNs == Time.NEVER
        ? 0
        : Math.max(0, baseRttNs - (long) (rate.nsPerByte() * baseBytes));
  }

  /** The mean round trip, less the time that our own packets took and queued for. */
  public long unloadedNs() {
    return baseNs() + (long) meanExcessNs;
  }

  /**
   * Whether the latest sample may have met a queue. Only those with little jitter surely did not.
   */
  boolean isQueued() {
    return latestNs > thresholdNs() - 1.5 * jitter.ns() || isStanding();
  }

  /** Whether the latest sample showed that what seemed a queue was jitter, or a longer route. */
  boolean wasRecalibrated() {
    return recalibrated;
  }

  /** How much the delay scatters when the link is calm. */
  long jitterNs() {
    return (long) jitter.scatterNs();
  }

  /** Whether the link has been seen without our redundancy, so that a queue would show. */
  boolean isMeasured() {
    return jitter.isMeasured();
  }

  /** The mean wait in a queue that others share in, whether or not it stands. */
  double sharedQueueNs() {
    return Math.max(0, clippedNs - thresholdNs() / 2);
  }

  boolean isStanding() {
    return queuedSinceNs != Time.NEVER;
  }

  /**
   * Takes a sample, and returns the standing queue that it has met, or 0.
   *
   * @param plain whether we have lately sent no redundancy, so that the link shows as it is
   * @param full whether we fill the link, so that any queue may be ours
   */
  long sample(SentPacket packet, long rttNs, boolean plain, boolean full) {
    long transmissionNs = (long) (rate.nsPerByte() * packet.wireBytes());
    if (baseRttNs == Time.NEVER || rttNs - transmissionNs <= baseNs()) {
      jitter.onLowerBase(Math.max(0, baseNs() - rttNs + transmissionNs));
      baseRttNs = rttNs;
      baseBytes = packet.wireBytes();
    }
    long excessNs = Math.max(0, rttNs - baseNs() - Math.max(transmissionNs, packet.linkNs));
    latestNs = excessNs;
    meanExcessNs += (excessNs - meanExcessNs) / MEMORY;
    if (plain) {
      jitter.sample(excessNs);
    }
    boolean foundIdle = Math.abs(packet.linkNs - transmissionNs) <= transmissionNs / 2;
    watchEpoch(packet.sentNs, foundIdle ? excessNs : Time.NEVER, plain && !full);
    return standingNs(packet.sentNs, excessNs);
  }

  /** A longer route raises every round trip by the same amount. A queue never holds so still. */
  private void watchEpoch(long sentNs, long excessNs, boolean light) {
    recalibrated = false;
    epochLeastNs = light ? Math.min(epochLeastNs, excessNs) : 0;
    epochMostNs = Math.max(epochMostNs, (long) meanExcessNs);
    if (sentNs - epochStartNs < Math.max(EPOCH_NS, EPOCH_ROUND_TRIPS * baseNs())) {
      return;
    }
    double calmNs = baseNs() + thresholdNs();
    if (light) {
      jitter.age();
    }

    if (epochLeastNs != Time.NEVER && epochMostNs - epochLeastNs < thresholdNs()) {
      baseRttNs += epochLeastNs;
      meanExcessNs = Math.max(0, meanExcessNs - epochLeastNs);
    }
    recalibrated = baseNs() + thresholdNs() - calmNs > Math.max(meanExcessNs / 3, MIN_QUEUE_NS);
    epochStartNs = sentNs;
    epochLeastNs = Time.NEVER;
    epochMostNs = 0;
  }

  private long standingNs(long sentNs, long excessNs) {
    double thresholdNs = thresholdNs();
    clippedNs += (Math.min((double) excessNs, 2 * thresholdNs) - clippedNs) / STANDING_SAMPLES;
    queuedSinceNs = clippedNs > thresholdNs ? Math.min(queuedSinceNs, sentNs) : Time.NEVER;
    boolean stands = excessNs > thresholdNs && queuedSinceNs <= sentNs - MIN_STANDING_NS;
    return stands ? Math.min(excessNs, (long) meanExcessNs) : 0;
  }

  /** Acks vary in size, and may meet one another on the way back. */
  private double thresholdNs() {
    return MIN_QUEUE_NS + 2 * jitter.ns() + rate.nsPerByte() * 2 * LinkEstimates.ACK_BYTES;
  }
}
