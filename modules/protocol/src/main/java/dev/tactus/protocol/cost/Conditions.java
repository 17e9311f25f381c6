package dev.tactus.protocol.cost;

import dev.tactus.model.Prices;
import dev.tactus.protocol.path.BurstEstimate;

/**
 * All that a plan depends on. Times are in milliseconds, which are the paper's rounds.
 *
 * @param ownPeriodMs the period at which we beat when we have nothing else to send
 * @param peerPeriodMs the same for the peer
 */
record Conditions(Prices prices, Link link, Load load, double ownPeriodMs, double peerPeriodMs) {
  /** What IP, UDP and our own header and ack add to a datagram, roughly. */
  static final double DATAGRAM_BYTES = 24;

  /** What a frame adds to its messages, roughly. */
  static final double FRAME_BYTES = 12;

  /**
   * The link.
   *
   * @param delayMs τ
   * @param overdueMs when an answer that was wanted at once is overdue
   * @param lossOut γ toward the peer
   * @param bursts how losses toward the peer cluster
   * @param lossIn γ from the peer
   */
  record Link(
      double delayMs,
      double overdueMs,
      double lossOut,
      BurstEstimate.Bursts bursts,
      double lossIn,
      int datagramSize) {

    /** The chance that a datagram is lost, if the last one was, this long before. */
    double lossAfterLoss(double pauseMs) {
      return Math.min(0.99, lossOut + bursts.excessAfter(pauseMs));
    }

    /** The chance that a datagram is lost, if the last one arrived. A fade comes regardless. */
    double runStart() {
      boolean fades = Double.isFinite(bursts.fadeMs());
      return fades ? lossOut : lossOut * (1 - lossAfterLoss(0)) / (1 - lossOut);
    }

    Link withLossOut(double loss) {
      return new Link(delayMs, overdueMs, loss, bursts, lossIn, datagramSize);
    }
  }

  /**
   * The messages.
   *
   * @param rate σ, per millisecond
   * @param loop whether each send hangs on the one before, so that no company can come
   * @param crowded whether the link is full, so that redundancy would only displace messages
   */
  record Load(double rate, double meanBytes, boolean ordered, boolean loop, boolean crowded) {}

  Conditions withLossOut(double loss) {
    return new Conditions(prices, link.withLossOut(loss), load, ownPeriodMs, peerPeriodMs);
  }

  /** The heartbeats per millisecond that fill the gaps between so many other datagrams. */
  static double idleBeats(double periodMs, double datagramsPerMs) {
    return datagramsPerMs / Math.expm1(periodMs * datagramsPerMs);
  }

  /** Whether a plan for the other conditions is as good for these. */
  boolean resembles(Conditions other) {
    return ownPeriodMs == other.ownPeriodMs
        && load.loop == other.load.loop
        && load.crowded == other.load.crowded
        && link.datagramSize == other.link.datagramSize
        && isNear(load.rate, other.load.rate, 1e-5)
        && isNear(load.meanBytes, other.load.meanBytes, 16)
        && isNear(link.delayMs, other.link.delayMs, 0.05)
        && isNear(link.lossOut, other.link.lossOut, 1e-4)
        && isNear(link.bursts.excess(), other.link.bursts.excess(), 0.02)
        && link.bursts.fadeMs() == other.link.bursts.fadeMs()
        && isNear(link.lossIn, other.link.lossIn, 0.01);
  }

  private static boolean isNear(double one, double other, double slack) {
    return Math.abs(one - other) <= 0.03 * Math.max(one, other) + slack;
  }
}
