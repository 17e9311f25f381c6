package dev.tactus.protocol.cost;

import dev.tactus.protocol.path.LinkEstimates;

/**
 * The expected cost per message of a {@link SendParameters}: the one function behind all of {@code
 * auto}'s choices.
 *
 * <p>Messages leave in batches. If all of a batch's copies are lost, a later batch may piggyback
 * it. Otherwise it is retransmitted, a round trip after the next batch that arrives shows the gap,
 * or when its ack is overdue. A burst of loss goes on until some datagram ends it, so it matters
 * which comes first.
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

  /** How many earlier batches fit into a datagram beside its own. */
  private final int piggybacked;

  /** The time that the link takes for one datagram of a batch, with what is piggybacked on it. */
  private final double datagramMs;

  /** The bytes of frames in one copy of a batch, with what is piggybacked on it. */
  private final double copyBytes;

  /** From a send until its ack is overdue. */
  private final double timeoutMs;

  /** The chance that a copy is lost, if the one before it was. */
  private final double copyLost;

  /** The chance that a batch's other copies are lost, if its first is. */
  private final double copiesLost;

  /** The chance that a batch is lost, if the one before was. */
  private final double nextLost;

  /** The chance that all copies of one of a batch's datagrams are lost. */
  private final double batchLost;

  private final double firstRetransmitLost;
  private final double laterRetransmitLost;

  /** From a lost batch to its first retransmission. */
  private final double repairMs;

  private final double retransmitsPerBatch;

  CostFunction(PlanInputs inputs, SendParameters parameters) {
    this.inputs = inputs;
    this.parameters = parameters;
    link = inputs.link();
    capacity = inputs.capacity();
    gapMs = parameters.batch() / Math.max(inputs.load().rate(), 1e-6);
    batchBytes = parameters.batch() * (inputs.load().meanBytes() + 1) + PlanInputs.FRAME_BYTES;
    double room = link.datagramSize() - 2 * PlanInputs.DATAGRAM_BYTES;
    datagramsPerBatch = Math.ceil(batchBytes / room);
    piggybacked = (int) Math.max(0, Math.min(parameters.piggybacked(), room / batchBytes - 1));
    double bareMs =
        capacity.transmissionMs(1, batchBytes / datagramsPerBatch + LinkEstimates.ACK_BYTES);
    double unackedBatches = (2 * link.delayMs() + bareMs + parameters.ackDelayMs() / 2) / gapMs;
    copyBytes = batchBytes * (1 + Math.min(piggybacked, unackedBatches));
    datagramMs = capacity.transmissionMs(1, copyBytes / datagramsPerBatch);
    double linkMs = datagramMs + capacity.msPerByte() * LinkEstimates.ACK_BYTES;
    rttMs = 2 * link.delayMs() + linkMs;
    probeTimeoutMs = link.probeTimeoutMs() + linkMs;
    timeoutMs = probeTimeoutMs + parameters.ackDelayMs();
    // A burst is outlasted by time, or by the other batches' datagrams that pass between two
    // copies.
    // Those that piggyback this batch are counted below instead.
    double between =
        piggybacked > 0
            ? 0
            : parameters.copies() * datagramsPerBatch * parameters.spacingMs() / gapMs;
    double lasting = Math.pow(Math.max(0, link.lossAfterLoss(0) - link.runStart()), between);
    copyLost =
        link.lossOut() + lasting * (link.lossAfterLoss(parameters.spacingMs()) - link.lossOut());
    copiesLost = Math.pow(copyLost, parameters.copies() - 1);
    nextLost = link.lossAfterLoss(gapMs) * copiesLost;
    batchLost = Math.min(0.95, firstCopyLost() * copiesLost);
    firstRetransmitLost = retransmitLost(timeoutMs);
    laterRetransmitLost = retransmitLost(probeTimeoutMs);
    double signalMs =
        gapMs / (1 - nextLost) + lostAcks() * Math.max(gapMs, parameters.ackDelayMs() / 4);
    repairMs = rttMs - signalMs * Math.expm1(-(timeoutMs - rttMs) / signalMs);
    retransmitsPerBatch = retransmits();
  }

  /** What the bill should come to, for each message. */
  double perMessage() {
    double waitMs = departureMs() + link.delayMs() + recoveryDelayMs();
    double bytes = datagrams() * PlanInputs.DATAGRAM_BYTES + frameBytes();
    return inputs
        .prices()
        .bill(datagrams() / parameters.batch(), bytes / parameters.batch(), waitMs);
  }

  /** What scarcity adds for each message. It steers the plan, and is not billed. */
  double scarcityPerMessage() {
    double bytes = PlanInputs.wireBytes(datagrams(), frameBytes()) / parameters.batch();
    return capacity.scarcity() == 0 ? 0 : inputs.prices().bill(0, 0, capacity.scarcity() * bytes);
  }

  /** The mean time from a send until the message has passed the link for the first time. */
  double departureMs() {
    double holdMs = gapMs * (parameters.batch() - 1) / (2.0 * parameters.batch());
    return holdMs + queueMs() + datagramsPerBatch * datagramMs;
  }

  /** The share of the link that this plan takes up, without its copies. */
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

  /** The share of the link that copies ask for. */
  private double copiesLoad() {
    double copies =
        datagramsPerBatch * (parameters.copies() - 1)
            + retransmitsPerBatch * (parameters.retransmitCopies() - 1);
    return copies * datagramMs / gapMs;
  }

  /**
   * The mean wait for the link, in a queue that serves messages before copies (Cobham's formula).
   * Batches come more evenly than single messages, and small ones that wait share datagrams, which
   * saves their headers.
   */
  private double queueMs() {
    if (capacity.msPerByte() == 0 || inputs.load().closedLoop()) {
      return 0;
    }
    double load = likelyLoad();
    double copying = copiesLoad();
    double residualMs = (load * serviceMs() / parameters.batch() + copying * datagramMs) / 2;
    double sharing = Math.max(0, 1 - 2 * copyBytes / link.datagramSize());
    double savedMs =
        Math.min(1, load) * sharing * capacity.transmissionMs(1, 0) / parameters.batch();
    // Copies that find no idle time protect nothing, so they count as if they displaced messages.
    double surplus = Math.min(copying, Math.max(0, load + copying - STEEPEST_LOAD));
    return residualMs * stretch(load - savedMs / gapMs + surplus);
  }

  /** The share of batches with room to piggyback. On a link that is too full, messages take it. */
  private double piggybackShare() {
    double askedLoad = capacity.msPerByte() * (copyBytes - batchBytes) / gapMs;
    double surplus = Math.max(0, load() + capacity.otherLoad() - STEEPEST_LOAD);
    return surplus == 0 ? 1 : Math.max(0, 1 - surplus / askedLoad);
  }

  /** The time from a datagram to its next copy, which waits until the link is idle. */
  private double copyLagMs() {
    if (capacity.msPerByte() == 0 || parameters.copies() == 1) {
      return 0;
    }
    if (load() + capacity.otherLoad() + copiesLoad() >= 1) {
      // Their queue grows until they are too late to matter.
      return Double.POSITIVE_INFINITY;
    }
    double load = likelyLoad();
    return datagramsPerBatch * datagramMs * stretch(load)
        + queueMs() * stretch(load + copiesLoad());
  }

  /** The factor 1 / (1 − ρ) by which a load stretches any wait. */
  static double stretch(double load) {
    double idle = 1 - Math.min(STEEPEST_LOAD, load);
    return (1 + Math.max(0, load - STEEPEST_LOAD) / idle) / idle;
  }

  /** The datagrams of both directions, for each batch. */
  private double datagrams() {
    double retransmits = retransmitsPerBatch * parameters.retransmitCopies();
    double acks = acksPerBatch();
    return datagramsPerBatch * parameters.copies() + retransmits + acks + heartbeatsPerBatch(acks);
  }

  private double frameBytes() {
    double retransmits = retransmitsPerBatch * parameters.retransmitCopies();
    return parameters.copies() * copyBytes + retransmits * batchBytes / datagramsPerBatch;
  }

  /**
   * Retransmissions use up the bursts that they meet, so a new batch meets fewer than its share.
   */
  private double firstCopyLost() {
    double beforeTimeout = -Math.expm1(-timeoutMs / gapMs);
    double betweenProbes = -Math.expm1(-probeTimeoutMs / gapMs);
    double again = link.lossAfterLoss(probeTimeoutMs);
    double probes = stillBursting(timeoutMs) * again / (1 - again);
    double inherited = (beforeTimeout + probes * betweenProbes) / (1 + probes);
    double spared = copiesLost * (1 - inherited);
    return link.lossOut() - spared * (link.lossOut() - link.runStart());
  }

  /** The chance that no batch has ended a burst within this time. */
  private double stillBursting(double elapsedMs) {
    return Math.exp(-elapsedMs * (1 - nextLost) / gapMs);
  }

  private double retransmitLost(double dueMs) {
    double stillness = Math.max(0, link.lossAfterLoss(gapMs) - link.runStart());
    double memory = Math.pow(stillness, parameters.copies() * rttMs / gapMs);
    double afterBurst = link.lossOut() - memory * (link.lossOut() - link.runStart());
    double bursting = stillBursting(dueMs);
    double first = bursting * link.lossAfterLoss(dueMs) + (1 - bursting) * afterBurst;
    double others = Math.pow(copyLost, parameters.retransmitCopies() - 1);
    return Math.min(0.95, first * others);
  }

  private double recoveryDelayMs() {
    RecoveryDelay delay = new RecoveryDelay();
    double missing = batchLost / copiesLost;
    double pauseMs = Math.max(copyLagMs(), parameters.spacingMs());
    for (int copy = 1;
        copy < parameters.copies() && delay.elapsedMs() + pauseMs <= repairMs;
        copy++) {
      delay.add(pauseMs, missing);
      missing *= copyLost;
    }
    for (int later = 0; later < piggybacked && delay.elapsedMs() + gapMs < repairMs; later++) {
      delay.add(gapMs, missing);
      missing *= 1 - piggybackShare() * (1 - nextLost);
    }
    delay.add(repairMs - delay.elapsedMs(), missing);
    missing *= firstRetransmitLost;
    for (int attempt = 1; attempt < RETRANSMISSIONS; attempt++) {
      delay.add(probeTimeoutMs, missing);
      missing *= laterRetransmitLost;
    }
    delay.add(probeTimeoutMs / (1 - laterRetransmitLost), missing);
    PlanInputs.Load load = inputs.load();
    double startsRun = (1 - nextLost) / (1 - batchLost);
    double runs = 1 + (datagramsPerBatch - 1) * link.runStart() / Math.max(1e-9, link.lossOut());
    return delay.meanMs(
        load.ordered() && !load.closedLoop() ? Math.min(1, startsRun) / gapMs : 0, runs);
  }

  /** Lost batches that are retransmitted together share their datagrams. */
  private double retransmits() {
    double lost = batchLost * Math.pow(nextLost, Math.min(piggybacked, repairMs / gapMs));
    double together = 1 + (1 - stillBursting(timeoutMs)) * nextLost / (1 - nextLost);
    double fitting = Math.max(1, link.datagramSize() / batchBytes);
    double repairs =
        lost / Math.min(together, fitting) * (1 + firstRetransmitLost / (1 - laterRetransmitLost));
    // A lost ack causes a retransmission only if no later one comes before it is overdue.
    double alone = Math.exp(-(probeTimeoutMs - rttMs) / gapMs);
    double again = link.lossIn() * Math.exp(-probeTimeoutMs / gapMs);
    double needless = acksRequested() * link.lossIn() * alone / (1 - again);
    return datagramsPerBatch * repairs + needless / (1 - afreshLost());
  }

  /** The share of retransmissions that are lost when no loss of ours went before them. */
  private double afreshLost() {
    return link.lossOut() * Math.pow(copyLost, parameters.retransmitCopies() - 1);
  }

  private double lostAcks() {
    return link.lossIn() / (1 - link.lossIn());
  }

  /** Datagrams that arrive together are acked together. */
  private double acksRequested() {
    double pauseMs = Math.max(datagramMs, parameters.spacingMs());
    double spread = pauseMs > Math.max(1, parameters.ackDelayMs()) ? parameters.copies() : 1;
    double trainMs = (datagramsPerBatch - 1) * datagramMs;
    spread += trainMs / (Math.max(parameters.ackDelayMs(), rttMs / 4) + datagramMs);
    return spread / (1 + spread * parameters.ackDelayMs() / gapMs);
  }

  private double acksPerBatch() {
    double gaps = -Math.expm1(-parameters.copies() * datagramsPerBatch * link.runStart());
    double acks = gaps + (1 - gaps) * acksRequested();
    return acks * (1 - batchLost) + retransmitsPerBatch * (1 - afreshLost());
  }

  /** Each side sends heartbeats only in gaps of its own traffic that are longer than the period. */
  private double heartbeatsPerBatch(double acks) {
    double own = PlanInputs.idleBeats(inputs.ownPeriodMs(), 1 / gapMs);
    return gapMs * (own + PlanInputs.idleBeats(inputs.peerPeriodMs(), acks / gapMs));
  }
}
