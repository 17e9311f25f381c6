package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * Keeps a sender that does not fill its link to the {@link LinkRateEstimator}. Its clumps then wait
 * at the sender, where small messages share datagrams and nothing overflows.
 */
final class LinkPacer {
  /** A backlog that lasts for so many round trips and packets is no clump: the link is full. */
  private static final int LASTING_ROUNDS = 32;

  /** Or so many, if the rate is in doubt, as when a queue stands that is not ours. */
  private static final int CONTESTED_ROUNDS = 3;

  private static final int LASTING_PACKETS = 64;

  /** Timers are late by this much. */
  private static final long SLACK_NS = Time.MILLISECOND / 2;

  private static final long MAX_LEAD_NS = 6 * Time.MILLISECOND;

  private final LinkRateEstimator rate;
  private int backlogPackets;
  private long backlogSinceNs;
  private int lastBytes;

  LinkPacer(LinkRateEstimator rate) {
    this.rate = rate;
  }

  /**
   * The next packet may leave once the last one has the link to itself, or on a long path a little
   * sooner. Packets that never queue could not show that the link is faster than it seems.
   */
  long resumeNs(long baseRttNs) {
    long leadNs = Math.max(SLACK_NS, Math.min(MAX_LEAD_NS, baseRttNs / 16));
    return rate.freeAtNs() - Math.max((long) (lastBytes * rate.nsPerByte()), leadNs);
  }

  /** It goes by time, since delayed acks can make a round last many round trips. */
  boolean hasLastingBacklog(long nowNs, long rttNs, boolean rateInDoubt) {
    long roundNs = Math.max(rttNs, SendLimits.TIME_SLICE_NS);
    return nowNs - backlogSinceNs >= (rateInDoubt ? CONTESTED_ROUNDS : LASTING_ROUNDS) * roundNs
        && backlogPackets == LASTING_PACKETS;
  }

  /** Takes a packet that the link rate has not counted yet. */
  void onSent(long nowNs, int wireBytes) {
    if (rate.freeAtNs() <= nowNs) {
      backlogPackets = 0;
      backlogSinceNs = nowNs;
    }
    lastBytes = wireBytes;
    backlogPackets = Math.min(LASTING_PACKETS, backlogPackets + 1);
  }
}
