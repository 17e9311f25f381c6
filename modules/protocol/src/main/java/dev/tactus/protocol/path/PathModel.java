package dev.tactus.protocol.path;

/**
 * What congestion control believes of the path, and what each round's losses do to that. Bytes are
 * those of IP packets, and rates are in bytes per nanosecond.
 */
final class PathModel {
  final MaxBandwidthFilter capacity = new MaxBandwidthFilter();
  final AckAggregation aggregation = new AckAggregation();
  final LossClassifier loss = new LossClassifier();
  final InflightCeiling ceiling = new InflightCeiling();
  final BaseDelay base;
  final BbrStateMachine phases;

  /** How much later than those around it a packet may arrive. */
  long reorderingNs;

  private final LinkEstimates link;
  private final PolicerDetector policer = new PolicerDetector(loss, capacity);

  PathModel(long nowNs, LinkEstimates link) {
    this.link = link;
    base = new BaseDelay(nowNs, link.roundTrip().smoothedNs());
    phases = new BbrStateMachine(capacity, base);
  }

  /** The rate at which the link's capacity arrives, in spite of its random loss. */
  double sendingRate() {
    double madeUp = capacity.rate() / (1 - loss.randomLoss());
    // Sending faster than the link itself raises no delivery.
    return Math.min(madeUp, Math.max(capacity.rate(), 1 / link.rate().nsPerByte()));
  }

  /** What the path holds without a queue. */
  double pathBytes() {
    return sendingRate() * (base.ns() + reorderingNs / 2.0);
  }

  boolean agreesWithLinkRate() {
    return !base.isLocal() && Math.abs(sendingRate() * link.rate().nsPerByte() - 1) < 0.15;
  }

  /** Acts on the first packets of a round, before a second round is sent after it. */
  void closeOnCollapse(long nowNs, Round.Batch soFar) {
    if (LossClassifier.isCollapse(soFar)) {
      phases.close(nowNs);
      if (!base.isQueued()) {
        capacity.restartAt(Math.min(capacity.rate(), soFar.arrivalRate()));
      }
    }
  }

  /** Takes a round whose every packet has its fate. */
  void judge(long nowNs, Round landed, int datagramSize) {
    Round.Batch batch = landed.batch();
    boolean queued = base.isQueue(landed.meanRoundTripNs());
    boolean overflowed = queued && loss.exceedsUnqueued(batch);
    // A round that searches for the limit may overflow a queue that none of its samples met.
    boolean searching =
        landed.wasPressed() && (phases.isOpen() || landed.startNs() < phases.closedNs());
    if (queued) {
      loss.onQueued();
    } else if (!searching && landed.meanRoundTripNs() > 0) {
      loss.onUnqueued(batch);
    }
    if (phases.isOpen()) {
      ceiling.lift();
      loss.forgetArrivalRate();
      if (loss.followsRate(batch) || (overflowed && link.queueing().isStanding())) {
        phases.close(nowNs);
      }
      return;
    }
    if (LossClassifier.isCollapse(batch) && !searching) {
      capacity.restartAt(Math.min(capacity.rate(), batch.arrivalRate()));
    } else if (landed.gentle) {
      loss.onGentle(batch, base.isQueued());
    } else if (landed.wasPressed()) {
      loss.onPressed(batch);
    }
    if (!queued && landed.startNs() >= phases.closedNs()) {
      policer.onRound(nowNs, landed);
    }
    if (queued || batch.loss() <= loss.gentle().rate() * 2) {
      capacity.relax();
    }
    if (overflowed && !searching) {
      ceiling.onOverflow(nowNs, landed);
    } else if (landed.wasPressed()) {
      ceiling.onClearRound(datagramSize);
    }
    if (landed.probing && landed.wasPressed()) {
      phases.onProbeLanded(isClear(landed, datagramSize));
    }
  }

  /** Whether a probe met neither the loss nor the small queue that it would meet on a full link. */
  private boolean isClear(Round probe, int datagramSize) {
    Round.Batch batch = probe.batch();
    double queueNs = (double) probe.meanRoundTripNs() - link.queueing().baseNs();
    return !base.isLocal()
        && !capacity.isLimited()
        && !ceiling.binds(pathBytes())
        && batch.lost() <= 1 + 2 * loss.gentle().rate() * batch.packets()
        && queueNs < Math.max(base.ns() / 32.0, datagramSize / sendingRate() / 3);
  }
}
