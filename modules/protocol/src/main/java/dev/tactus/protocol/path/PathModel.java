package dev.tactus.protocol.path;

/**
 * BBR's model of the path, and how each round's losses change it. Bytes are those of IP packets,
 * and rates are in bytes per nanosecond.
 */
final class PathModel {
  final MaxBandwidthFilter maxBandwidth = new MaxBandwidthFilter();
  final AckAggregation aggregation = new AckAggregation();
  final LossClassifier loss = new LossClassifier();
  final InflightCeiling ceiling = new InflightCeiling();
  final BaseDelay base;
  final BbrStateMachine bbr;

  /** How much later than those around it a packet may arrive. */
  long reorderingNs;

  private final LinkEstimates link;
  private final PolicerDetector policer = new PolicerDetector(loss, maxBandwidth);

  PathModel(long nowNs, LinkEstimates link) {
    this.link = link;
    base = new BaseDelay(nowNs, link.rtt().smoothedNs());
    bbr = new BbrStateMachine(maxBandwidth, base);
  }

  /** The rate at which the link's capacity arrives, in spite of its random loss. */
  double sendingRate() {
    double madeUp = maxBandwidth.rate() / (1 - loss.randomLoss());
    // Sending faster than the link itself raises no delivery.
    return Math.min(madeUp, Math.max(maxBandwidth.rate(), 1 / link.rate().nsPerByte()));
  }

  /** The bandwidth-delay product: what the path holds without a queue. */
  double bdpBytes() {
    return sendingRate() * (base.ns() + reorderingNs / 2.0);
  }

  boolean agreesWithLinkRate() {
    return !base.isLocal() && Math.abs(sendingRate() * link.rate().nsPerByte() - 1) < 0.15;
  }

  /** Acts on the first packets of a round, before a second round is sent after it. */
  void exitStartupOnCollapse(long nowNs, Round.Totals soFar) {
    if (LossClassifier.isCollapse(soFar)) {
      bbr.exitStartup(nowNs);
      if (!base.isQueued()) {
        maxBandwidth.restartAt(Math.min(maxBandwidth.rate(), soFar.arrivalRate()));
      }
    }
  }

  /** Takes a round of which no packet is still in flight. */
  void onRoundResolved(long nowNs, Round resolved, int datagramSize) {
    Round.Totals batch = resolved.totals();
    boolean queued = base.isQueue(resolved.meanRttNs());
    boolean overflowed = queued && loss.exceedsUnqueued(batch);
    // A round that searches for the limit may overflow a queue that none of its samples met.
    boolean searching =
        resolved.wasNetworkLimited()
            && (bbr.isStartup() || resolved.startNs() < bbr.startupExitNs());
    if (queued) {
      loss.onQueued();
    } else if (!searching && resolved.meanRttNs() > 0) {
      loss.onUnqueued(batch);
    }
    if (bbr.isStartup()) {
      ceiling.lift();
      loss.forgetArrivalRate();
      if (loss.followsRate(batch) || (overflowed && link.queueing().isStanding())) {
        bbr.exitStartup(nowNs);
      }
      return;
    }
    if (LossClassifier.isCollapse(batch) && !searching) {
      maxBandwidth.restartAt(Math.min(maxBandwidth.rate(), batch.arrivalRate()));
    } else if (resolved.lowRate) {
      loss.onLowRate(batch, base.isQueued());
    } else if (resolved.wasNetworkLimited()) {
      loss.onNetworkLimited(batch);
    }
    if (!queued && resolved.startNs() >= bbr.startupExitNs()) {
      policer.onRound(nowNs, resolved);
    }
    if (queued || batch.loss() <= loss.lowRate().rate() * 2) {
      maxBandwidth.relax();
    }
    // A sender that has the whole link overflows it by its own probe, and has nobody to yield to.
    boolean ownProbe = (resolved.probing || resolved.lowRate) && agreesWithLinkRate();
    if (overflowed && !searching && !ownProbe) {
      ceiling.onOverflow(nowNs, resolved);
    } else if (resolved.wasNetworkLimited()) {
      ceiling.onClearRound(datagramSize);
    }
    if (resolved.probing && resolved.wasNetworkLimited()) {
      bbr.onProbeResolved(isClear(resolved, datagramSize));
    }
  }

  /** Whether a probe met neither the loss nor the small queue that it would meet on a full link. */
  private boolean isClear(Round probe, int datagramSize) {
    Round.Totals batch = probe.totals();
    double queueNs = (double) probe.meanRttNs() - link.queueing().baseNs();
    return !base.isLocal()
        && !maxBandwidth.isLimited()
        && !ceiling.binds(bdpBytes())
        && batch.lost() <= 1 + 2 * loss.lowRate().rate() * batch.packets()
        && queueNs < Math.max(base.ns() / 32.0, datagramSize / sendingRate() / 3);
  }
}
