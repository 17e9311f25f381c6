package dev.tactus.protocol.cost;

import dev.tactus.model.Prices;
import dev.tactus.protocol.path.BurstEstimator;
import dev.tactus.protocol.path.LinkEstimates;

/**
 * All that a plan depends on. Times are in milliseconds, which are the paper's rounds.
 *
 * @param ownPeriodMs the period at which we send heartbeats when we have nothing else to send
 * @param peerPeriodMs the same for the peer
 */
record PlanInputs(
    Prices prices,
    Link link,
    Capacity capacity,
    Load load,
    double ownPeriodMs,
    double peerPeriodMs) {
  /** What our own header, ack and tag add to a datagram, roughly. */
  static final double DATAGRAM_BYTES = 24;

  /** What a frame adds to its messages, roughly. */
  static final double FRAME_BYTES = 12;

  /** A higher loss is planned for as this one. */
  static final double MAX_LOSS = 0.9;

  /** The least that a probe timeout allows for jitter. */
  static final double MIN_MARGIN_MS = 1;

  /**
   * The link.
   *
   * @param delayMs τ, without the time that our datagrams take on the link or queue for it
   * @param probeTimeoutMs when an immediate ack is overdue
   * @param lossOut γ toward the peer
   * @param bursts how losses toward the peer cluster
   * @param lossIn γ from the peer
   * @param decodes whether the peer decodes repair; otherwise it gets copies
   */
  record Link(
      double delayMs,
      double probeTimeoutMs,
      double lossOut,
      BurstEstimator.Bursts bursts,
      double lossIn,
      int datagramSize,
      boolean decodes) {

    /** The chance that a datagram is lost, if the last one was, this long before. */
    double lossAfterLoss(double pauseMs) {
      return Math.min(0.99, lossOut + bursts.excessAfter(pauseMs));
    }

    /** The chance that a datagram is lost, if the last one arrived. A fade comes regardless. */
    double runStart() {
      return lossAfterArrival(lossAfterLoss(0));
    }

    /** The same, for a pause after which a loss is followed by another with this chance. */
    double lossAfterArrival(double afterLoss) {
      boolean fades = Double.isFinite(bursts.fadeMs());
      return fades ? lossOut : lossOut * (1 - afterLoss) / (1 - lossOut);
    }

    /** What the probe timeout allows for jitter. */
    double marginMs() {
      return probeTimeoutMs - 2 * delayMs;
    }

    Link withLossOut(double loss) {
      return new Link(delayMs, probeTimeoutMs, loss, bursts, lossIn, datagramSize, decodes);
    }
  }

  /**
   * What limits the link.
   *
   * @param msPerByte the time that each byte of an IP packet takes, or 0 if none has shown
   * @param otherLoad the share of the link that our other plans toward this peer take up
   * @param scarcity the price of a byte on a congested link, in milliseconds of waiting
   */
  record Capacity(double msPerByte, double otherLoad, double scarcity) {
    static final Capacity UNLIMITED = new Capacity(0, 0, 0);

    /** The time that so many datagrams take, with so many bytes of frames in all. */
    double transmissionMs(double datagrams, double frameBytes) {
      return msPerByte * wireBytes(datagrams, frameBytes);
    }
  }

  /**
   * The messages.
   *
   * @param rate σ, per millisecond
   * @param standardError the standard error of that, as a share of it
   * @param closedLoop whether each send depends on the one before, so that no other message can
   *     join a batch
   */
  record Load(
      double rate, double standardError, double meanBytes, boolean ordered, boolean closedLoop) {}

  PlanInputs withLossOut(double loss) {
    return new PlanInputs(
        prices, link.withLossOut(loss), capacity, load, ownPeriodMs, peerPeriodMs);
  }

  PlanInputs unlimited() {
    return new PlanInputs(prices, link, Capacity.UNLIMITED, load, ownPeriodMs, peerPeriodMs);
  }

  static double wireBytes(double datagrams, double frameBytes) {
    return datagrams * (DATAGRAM_BYTES + LinkEstimates.IP_HEADER_BYTES) + frameBytes;
  }

  /** The heartbeats per millisecond that fill the gaps between so many other datagrams. */
  static double idleBeats(double periodMs, double datagramsPerMs) {
    return datagramsPerMs / Math.expm1(periodMs * datagramsPerMs);
  }

  /** Whether a plan for the other conditions is as good for these. */
  boolean resembles(PlanInputs other) {
    return prices.equals(other.prices)
        && ownPeriodMs == other.ownPeriodMs
        && peerPeriodMs == other.peerPeriodMs
        && load.closedLoop == other.load.closedLoop
        && isNear(capacity.msPerByte, other.capacity.msPerByte, 0)
        && isNear(capacity.otherLoad, other.capacity.otherLoad, 0.02)
        && isNear(capacity.scarcity, other.capacity.scarcity, 0.1 * capacity.scarcity + 1e-6)
        && link.datagramSize == other.link.datagramSize
        && link.decodes == other.link.decodes
        && isNear(load.rate, other.load.rate, 1e-5)
        && isNear(load.meanBytes, other.load.meanBytes, 16)
        && isNear(link.delayMs, other.link.delayMs, 0.05)
        && isNear(
            link.marginMs(),
            other.link.marginMs(),
            Math.min(link.marginMs(), other.link.marginMs()))
        && isNear(link.lossOut, other.link.lossOut, 1e-4)
        && isNear(link.bursts.excess(), other.link.bursts.excess(), 0.02)
        && link.bursts.fadeMs() == other.link.bursts.fadeMs()
        && isNear(link.lossIn, other.link.lossIn, 0.01);
  }

  private static boolean isNear(double one, double other, double slack) {
    return Math.abs(one - other) <= 0.03 * Math.max(one, other) + slack;
  }
}
