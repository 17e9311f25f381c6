package dev.tactus.protocol.path;

import org.jspecify.annotations.Nullable;

/** Samples of the rate at which bytes arrive (draft-cheng-iccrg-delivery-rate-estimation). */
final class DeliveryRate {
  private long delivered;
  private long deliveredNs;
  private long firstSentNs;
  private long idleUntilDelivered = 1;
  private @Nullable Mark newest;

  /**
   * The state of delivery as a packet left.
   *
   * @param idle whether the application, not the link, limited the rate
   * @param gentle whether we were sending well below the link's rate
   */
  record Mark(long delivered, long deliveredNs, long firstSentNs, boolean idle, boolean gentle) {}

  /** A rate in bytes per nanosecond, and the mark of the packet that ended it. */
  record Sample(double rate, long intervalNs, Mark mark) {}

  long delivered() {
    return delivered;
  }

  boolean isIdle() {
    return delivered < idleUntilDelivered;
  }

  /** Notes that there was room to send, and nothing to put there. */
  void onIdle(long inFlight) {
    idleUntilDelivered = delivered + inFlight + 1;
  }

  Mark mark(long nowNs, long inFlight, boolean draining) {
    if (inFlight == 0) {
      firstSentNs = nowNs;
      deliveredNs = nowNs;
    }
    return new Mark(delivered, deliveredNs, firstSentNs, isIdle(), draining || isIdle());
  }

  void onArrived(long nowNs, SentPacket packet, Mark mark) {
    delivered += packet.bytes;
    deliveredNs = nowNs;
    if (newest == null || mark.delivered() >= newest.delivered()) {
      newest = mark;
      firstSentNs = packet.sentNs;
    }
  }

  /** Returns the sample of the ack that was just read, if it acked any data. */
  @Nullable Sample take() {
    Mark mark = newest;
    newest = null;
    if (mark == null) {
      return null;
    }
    long intervalNs =
        Math.max(1, Math.max(firstSentNs - mark.firstSentNs(), deliveredNs - mark.deliveredNs()));
    return new Sample((delivered - mark.delivered()) / (double) intervalNs, intervalNs, mark);
  }
}
