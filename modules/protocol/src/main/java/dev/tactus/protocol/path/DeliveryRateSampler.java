package dev.tactus.protocol.path;

import org.jspecify.annotations.Nullable;

/** Samples of the rate at which bytes arrive (draft-cheng-iccrg-delivery-rate-estimation). */
final class DeliveryRateSampler {
  private long delivered;
  private long deliveredNs;
  private long firstSentNs;
  private @Nullable Mark newest;
  private long sampledNs;
  private long deliveredAtSample;

  /** The state of delivery as a packet left. */
  record Mark(long delivered, long deliveredNs, long firstSentNs, Round round) {}

  Mark mark(long nowNs, long inFlight, Round round) {
    if (inFlight == 0) {
      firstSentNs = nowNs;
      deliveredNs = nowNs;
    }
    return new Mark(delivered, deliveredNs, firstSentNs, round);
  }

  void onAcked(long nowNs, SentPacket packet, Mark mark) {
    delivered += packet.wireBytes();
    deliveredNs = nowNs;
    if (newest == null || mark.delivered() >= newest.delivered()) {
      newest = mark;
      firstSentNs = packet.sentNs;
    }
  }

  /**
   * Returns the bytes per nanosecond that the ack just read shows, over at least {@code
   * minIntervalNs}, or 0 if it acked no data.
   */
  double takeSample(long minIntervalNs) {
    Mark mark = newest;
    newest = null;
    if (mark == null) {
      return 0;
    }
    long intervalNs = Math.max(firstSentNs - mark.firstSentNs(), deliveredNs - mark.deliveredNs());
    double rate = (delivered - mark.delivered()) / (double) Math.max(minIntervalNs, intervalNs);
    if (intervalNs < minIntervalNs) {
      if (deliveredNs - sampledNs < minIntervalNs) {
        return rate;
      }
      // On a short path one sample spans several round trips.
      rate = Math.max(rate, (delivered - deliveredAtSample) / (double) (deliveredNs - sampledNs));
    }
    sampledNs = deliveredNs;
    deliveredAtSample = delivered;
    return rate;
  }
}
