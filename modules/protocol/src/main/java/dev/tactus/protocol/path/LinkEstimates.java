package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * What is known of the link to one peer. It outlives sessions.
 *
 * @param lossOut all loss toward the peer, but for outages
 * @param randomLossOut the same while no queue stands; only this loss is worth redundancy
 */
public record LinkEstimates(
    RttEstimator rtt,
    LossEstimator lossOut,
    LossEstimator randomLossOut,
    BurstEstimator burstsOut,
    LossEstimator lossIn,
    LinkRateEstimator rate,
    QueueingDelayEstimator queueing,
    MtuDiscovery mtu) {
  /** What IPv4 and UDP add to a datagram. It takes up the link too. */
  public static final int IP_HEADER_BYTES = 28;

  /** An ack as an IP packet, roughly. */
  public static final int ACK_BYTES = 60;

  private static final long OUTAGE_NS = 250 * Time.MILLISECOND;
  private static final int OUTAGE_PACKETS = 7;

  public LinkEstimates() {
    this(new LinkRateEstimator());
  }

  private LinkEstimates(LinkRateEstimator rate) {
    this(
        new RttEstimator(),
        new LossEstimator(),
        new LossEstimator(),
        new BurstEstimator(),
        new LossEstimator(),
        rate,
        new QueueingDelayEstimator(rate),
        new MtuDiscovery());
  }

  /**
   * The mean time from when a packet has passed our narrowest link until it arrives. The way back
   * is taken to be like the way out.
   */
  public long transitNs() {
    if (rate.nsPerByte() == 0) {
      return rtt.oneWayNs();
    }
    long ackNs = (long) (rate.nsPerByte() * ACK_BYTES);
    return Math.max(Time.MICROSECOND, queueing.unloadedNs() - ackNs) / 2;
  }

  /** The spacing at which pings take a small share of the link, and few are under way at once. */
  public long pingSpacingNs() {
    return heartbeatSpacingNs(rtt.isMeasured() ? rtt.smoothedNs() : 0);
  }

  /** The spacing at which bare datagrams take a small share of the link, and few fit in a span. */
  public long heartbeatSpacingNs(long spanNs) {
    return Math.max(spanNs / 8, (long) (4 * ACK_BYTES * rate.nsPerByte()));
  }

  /** The time that the link takes for a datagram of the usual full size, or 0 if it has no rate. */
  public long fullDatagramNs() {
    return (long) (rate.nsPerByte() * (MtuDiscovery.BASE_SIZE + IP_HEADER_BYTES));
  }

  /** Whether nothing arrived for longer, in packets and in time, than loss can explain. */
  boolean isOutage(LossEstimator loss, long packets, long spanNs) {
    long leastNs = Math.max(OUTAGE_NS, rtt.smoothedNs());
    return spanNs >= leastNs && packets > Math.max(OUTAGE_PACKETS, loss.longestLikelyRun());
  }
}
