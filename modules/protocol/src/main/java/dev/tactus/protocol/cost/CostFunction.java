package dev.tactus.protocol.cost;

import dev.tactus.protocol.path.LinkEstimates;

/**
 * The expected cost per message of a {@link SendParameters}: the one function behind all of {@code
 * auto}'s choices.
 *
 * <p>Messages leave in batches. Repair may mend a loss; {@link RepairCost} is its term. Otherwise
 * the batch is retransmitted, a round trip after the next batch that arrives shows the gap, or when
 * its ack is overdue. A burst of loss goes on until some datagram ends it, so it matters which
 * comes first.
 *
 * <p>On a link with a rate, a batch also waits for its own bytes, and in a queue that all our bytes
 * build, redundancy included. Each byte in either direction pays the price of scarcity.
 */
final class CostFunction {
  /**
   * The wait for a batch is followed through so many retransmissions, and is geometric from there.
   */
  private static final int RETRANSMISSIONS = 6;

  /** Beyond this load, the queue's formula goes on as a straight line. */
  private static final double STEEPEST_LOAD = 0.95;

  private final PlanInputs inputs;
  private final PlanInputs.Capacity capacity;
  private final PlanInputs.Link link;
  private final SendParameters parameters;
  private final double rttMs;
  private final double probeTimeoutMs;

  /** The mean time between batches. */
  private final double gapMs;

  private final double batchBytes;
  private final double datagramsPerBatch;

  private final RepairCost repair;

  /** The time that the link takes for one datagram of a batch, with what is piggybacked on it. */
  private final double datagramMs;

  /** The same for a datagram of repair. */
  private final double repairDatagramMs;

  /** From a send until its ack is overdue. */
  private final double timeoutMs;

  /** The chance that a batch is lost in spite of its own repair, if the one before was. */
  private final double nextLost;

  /** The chance that one of a batch's datagrams is lost, and that its own repair fails. */
  private final double batchLost;

  /** How much less often a new batch is lost than the rate says. */
  private final double lossScale;

  private final double firstRetransmitLost;
  private final double laterRetransmitLost;

  /** From a lost batch until its loss is known. */
  private final double detectionMs;

  private final double retransmitsPerBatch;

  CostFunction(PlanInputs inputs, SendParameters parameters) {
    this.inputs = inputs;
    this.parameters = parameters;
    link = inputs.link();
    capacity = inputs.capacity();
    BatchShape batch = BatchShape.of(inputs, parameters.batch());
    gapMs = batch.gapMs();
    batchBytes = batch.bytes();
    datagramsPerBatch = batch.datagrams();
    repair = new RepairCost(inputs, parameters, batch);
    datagramMs = capacity.transmissionMs(1, (batchBytes + repair.addedBytes) / datagramsPerBatch);
    repairDatagramMs = capacity.transmissionMs(1, repair.packetBytes);
    double linkMs = datagramMs + capacity.msPerByte() * LinkEstimates.ACK_BYTES;
    rttMs = 2 * link.delayMs() + linkMs;
    probeTimeoutMs = link.probeTimeoutMs() + linkMs;
    timeoutMs = probeTimeoutMs + parameters.ackDelayMs();
    nextLost = link.lossAfterLoss(gapMs) * repair.fails();
    double firstSendLost = firstSendLost();
    lossScale = link.lossOut() == 0 ? 1 : firstSendLost / link.lossOut();
    batchLost = Math.min(0.95, firstSendLost * repair.fails());
    firstRetransmitLost = retransmitLost(timeoutMs);
    laterRetransmitLost = retransmitLost(probeTimeoutMs);
    double signalMs =
        gapMs / (1 - nextLost) + lostAcks() * Math.max(gapMs, parameters.ackDelayMs() / 4);
    detectionMs = rttMs - signalMs * Math.expm1(-(timeoutMs - rttMs) / signalMs);
    retransmitsPerBatch = retransmits();
  }

  /** What the bill should come to, for each message. */
  double perMessage() {
    return inputs.prices().bill(datagramsPerMessage(), bytesPerMessage(), waitMs());
  }

  double datagramsPerMessage() {
    return datagrams() / parameters.batch();
  }

  double bytesPerMessage() {
    return (datagrams() * PlanInputs.DATAGRAM_BYTES + frameBytes()) / parameters.batch();
  }

  double waitMs() {
    return departureMs() + link.delayMs() + recoveryDelayMs();
  }

  /** What scarcity adds for each message. It steers the plan, and is not billed. */
  double scarcityPerMessage() {
    double bytes = PlanInputs.wireBytes(datagrams(), frameBytes()) / parameters.batch();
    return capacity.scarcity() == 0 ? 0 : inputs.prices().bill(0, 0, capacity.scarcity() * bytes);
  }

  /** The mean time from a send until the message has passed the link for the first time. */
  double departureMs() {
    double holdMs = gapMs * (parameters.batch() - 1) / (2.0 * parameters.batch());
    double interleavedMs = repair.interleavedPackets() * repairDatagramMs;
    return holdMs + queueMs() + datagramsPerBatch * datagramMs + interleavedMs;
  }

  /** The datagrams of messages in a block of repair. */
  int blockPackets() {
    return repair.sources;
  }

  /** The bytes of repair for each byte of messages. */
  double redundancy() {
    return (repair.addedBytes + repair.packets * repair.packetBytes) / batchBytes;
  }

  /** The share of the link that this plan takes up, without its datagrams of repair. */
  double load() {
    return serviceMs() / gapMs;
  }

  /**
   * A queue grows faster than its load, so it is planned for a rate at the high end of the doubt.
   */
  private double likelyLoad() {
    return load() * (1 + inputs.load().standardError()) + capacity.otherLoad();
  }

  /** The time that the link takes for a batch and its retransmissions. */
  private double serviceMs() {
    return datagramsPerBatch * datagramMs
        + retransmitsPerBatch * capacity.transmissionMs(1, batchBytes / datagramsPerBatch);
  }

  /** The share of the link that datagrams of repair ask for. */
  private double repairLoad() {
    double packets = repair.packets + retransmitsPerBatch * parameters.repair().resendPackets();
    return packets * repairDatagramMs / gapMs;
  }

  /**
   * The mean wait for the link, in a queue that serves messages before repair (Cobham's formula).
   * Batches come more evenly than single messages, and small ones that wait share datagrams, which
   * saves their headers.
   */
  private double queueMs() {
    if (capacity.msPerByte() == 0 || inputs.load().closedLoop()) {
      return 0;
    }
    double load = likelyLoad();
    double repairing = repairLoad();
    double residualMs =
        (load * serviceMs() / parameters.batch() + repairing * repairDatagramMs) / 2;
    double sharing = Math.max(0, 1 - 2 * (batchBytes + repair.addedBytes) / link.datagramSize());
    double savedMs =
        Math.min(1, load) * sharing * capacity.transmissionMs(1, 0) / parameters.batch();
    // Repair that finds no idle time protects nothing, so it counts as if it displaced messages.
    double surplus = Math.min(repairing, Math.max(0, load + repairing - STEEPEST_LOAD));
    return residualMs * stretch(load - savedMs / gapMs + surplus);
  }

  /** The share of batches with room to piggyback. On a link that is too full, messages take it. */
  private double piggybackShare() {
    double askedLoad = capacity.msPerByte() * repair.addedBytes / gapMs;
    double surplus = Math.max(0, load() + capacity.otherLoad() - STEEPEST_LOAD);
    return surplus == 0 ? 1 : Math.max(0, 1 - surplus / askedLoad);
  }

  /** Datagrams of repair wait until the link is idle. */
  private RepairCost.Timing repairTiming() {
    if (load() + capacity.otherLoad() + repairLoad() >= 1) {
      // Their queue grows until they are too late to matter.
      return new RepairCost.Timing(Double.POSITIVE_INFINITY, 0, piggybackShare());
    }
    double load = likelyLoad();
    double nextMs = Math.max(1, repair.blocksPerBatch()) * repairDatagramMs * stretch(load);
    double firstMs = nextMs + queueMs() * stretch(load + repairLoad());
    return new RepairCost.Timing(firstMs, nextMs, piggybackShare());
  }

  /** The factor 1 / (1 − ρ) by which a load stretches any wait. */
  static double stretch(double load) {
    double idle = 1 - Math.min(STEEPEST_LOAD, load);
    return (1 + Math.max(0, load - STEEPEST_LOAD) / idle) / idle;
  }

  /** The datagrams of both directions, for each batch. */
  private double datagrams() {
    double retransmits = retransmitsPerBatch * (1 + parameters.repair().resendPackets());
    double acks = acksPerBatch();
    return datagramsPerBatch + repair.packets + retransmits + acks + heartbeatsPerBatch(acks);
  }

  private double frameBytes() {
    double repairBytes = repair.addedBytes + repair.packets * repair.packetBytes;
    return batchBytes + repairBytes + retransmitsPerBatch * repair.resendBytes();
  }

  /**
   * Retransmissions use up the bursts that they meet, so a new batch meets fewer than its share.
   */
  private double firstSendLost() {
    double beforeTimeout = -Math.expm1(-timeoutMs / gapMs);
    double betweenProbes = -Math.expm1(-probeTimeoutMs / gapMs);
    double again = link.lossAfterLoss(probeTimeoutMs);
    double probes = stillBursting(timeoutMs) * again / (1 - again);
    double inherited = (beforeTimeout + probes * betweenProbes) / (1 + probes);
    double spared = repair.fails() * (1 - inherited);
    return link.lossOut() - spared * (link.lossOut() - link.runStart());
  }

  /** The chance that no batch has ended a burst within this time. */
  private double stillBursting(double elapsedMs) {
    return Math.exp(-elapsedMs * (1 - nextLost) / gapMs);
  }

  private double retransmitLost(double dueMs) {
    double stillness = Math.max(0, link.lossAfterLoss(gapMs) - link.runStart());
    double memory = Math.pow(stillness, (1 + repair.packets / datagramsPerBatch) * rttMs / gapMs);
    double afterBurst = link.lossOut() - memory * (link.lossOut() - link.runStart());
    double bursting = stillBursting(dueMs);
    double first = bursting * link.lossAfterLoss(dueMs) + (1 - bursting) * afterBurst;
    return Math.min(0.95, first * repair.resendFails());
  }

  private double recoveryDelayMs() {
    RecoveryDelay delay = new RecoveryDelay();
    double missing = repair.addStretches(delay, repairTiming(), detectionMs, lossScale);
    double deferredMs = repair.defersResends() ? delay.elapsedMs() / 2 : 0;
    delay.add(detectionMs + deferredMs - delay.elapsedMs(), missing);
    missing *= firstRetransmitLost;
    for (int attempt = 1; attempt < RETRANSMISSIONS; attempt++) {
      delay.add(probeTimeoutMs, missing);
      missing *= laterRetransmitLost;
    }
    delay.add(probeTimeoutMs / (1 - laterRetransmitLost), missing);
    PlanInputs.Load load = inputs.load();
    double startsRun = (1 - nextLost) / (1 - batchLost);
    double blocks = repair.blocksPerBatch();
    double runs = 1 + Math.max(0, blocks - 1) * link.runStart() / Math.max(1e-9, link.lossOut());
    double blockersPerMs = Math.min(1, startsRun) * Math.min(1, blocks) / gapMs;
    return repair.blockWaitMs()
        + delay.meanMs(load.ordered() && !load.closedLoop() ? blockersPerMs : 0, runs);
  }

  /** Lost batches that are retransmitted together share their datagrams. */
  private double retransmits() {
    double lost = lossScale * repair.unmended(detectionMs);
    double together = 1 + (1 - stillBursting(timeoutMs)) * nextLost / (1 - nextLost);
    double fitting = Math.max(1, link.datagramSize() / batchBytes);
    double repairs =
        lost / Math.min(together, fitting) * (1 + firstRetransmitLost / (1 - laterRetransmitLost));
    // A lost ack causes a retransmission only if no later one comes before it is overdue.
    double alone = Math.exp(-(probeTimeoutMs - rttMs) / gapMs);
    double again = link.lossIn() * Math.exp(-probeTimeoutMs / gapMs);
    double needless = acksRequested() * link.lossIn() * alone / (1 - again);
    return repairs + needless / (1 - afreshLost());
  }

  /** The share of retransmissions that are lost when no loss of ours went before them. */
  private double afreshLost() {
    return link.lossOut() * repair.resendFails();
  }

  private double lostAcks() {
    return link.lossIn() / (1 - link.lossIn());
  }

  /** Datagrams that arrive together are acked together. */
  private double acksRequested() {
    double spread = 1 + repair.ownAcks(repairDatagramMs, Math.max(1, parameters.ackDelayMs()));
    double trainMs = (datagramsPerBatch - 1) * datagramMs;
    spread += trainMs / (Math.max(parameters.ackDelayMs(), rttMs / 4) + datagramMs);
    return spread / (1 + spread * parameters.ackDelayMs() / gapMs);
  }

  private double acksPerBatch() {
    double gaps = -Math.expm1(-(datagramsPerBatch + repair.packets) * link.runStart());
    double acks = gaps + (1 - gaps) * acksRequested();
    return acks * (1 - batchLost) + retransmitsPerBatch * (1 - afreshLost());
  }

  /** Each side sends heartbeats only in gaps of its own traffic that are longer than the period. */
  private double heartbeatsPerBatch(double acks) {
    double own = PlanInputs.idleBeats(inputs.ownPeriodMs(), 1 / gapMs);
    return gapMs * (own + PlanInputs.idleBeats(inputs.peerPeriodMs(), acks / gapMs));
  }
}
