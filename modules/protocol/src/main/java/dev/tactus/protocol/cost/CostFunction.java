package dev.tactus.protocol.cost;

import dev.tactus.protocol.path.LinkEstimates;

/**
 * The expected cost per message of a {@link SendParameters}: the one function behind all of {@code
 * auto}'s choices.
 *
 * <p>Messages leave in batches. If all of a batch's copies are lost, a later batch may carry it.
 * Otherwise it is resent, a round trip after the next batch that arrives shows the gap, or when its
 * answer is overdue. A burst of loss goes on until some datagram ends it, so it matters which comes
 * first.
 *
 * <p>On a link with a rate, a batch also waits for its own bytes, and in a queue that all our bytes
 * build, redundancy included. Each byte in either direction pays the price of scarcity.
 */
final class CostFunction {
  /** The wait for a batch is followed through so many resends, and is geometric from there. */
  private static final int RESENDS = 6;

  /** Beyond this load, the queue's formula goes on as a straight line. */
  private static final double STEEPEST_LOAD = 0.95;

  private final PlanInputs conditions;
  private final PlanInputs.Capacity capacity;
  private final PlanInputs.Link link;
  private final SendParameters tactic;
  private final double roundTripMs;
  private final double overdueMs;

  /** The mean time between batches. */
  private final double gapMs;

  private final double batchBytes;
  private final double datagramsPerBatch;

  /** How many earlier batches fit into a datagram beside its own. */
  private final int carried;

  /** The time that the link takes for one datagram of a batch, with what it carries. */
  private final double datagramMs;

  /** The bytes of frames in one copy of a batch, with what it carries. */
  private final double copyBytes;

  /** From a send until its answer is overdue. */
  private final double timeoutMs;

  /** The chance that a copy is lost, if the one before it was. */
  private final double copyLost;

  /** The chance that a batch's other copies are lost, if its first is. */
  private final double copiesLost;

  /** The chance that a batch is lost, if the one before was. */
  private final double nextLost;

  /** The chance that all copies of one of a batch's datagrams are lost. */
  private final double batchLost;

  private final double firstResendLost;
  private final double laterResendLost;

  /** From a lost batch to its first resend. */
  private final double repairMs;

  private final double resendsPerBatch;

  CostFunction(PlanInputs conditions, SendParameters tactic) {
    this.conditions = conditions;
    this.tactic = tactic;
    link = conditions.link();
    capacity = conditions.capacity();
    gapMs = tactic.batch() / Math.max(conditions.load().rate(), 1e-6);
    batchBytes = tactic.batch() * (conditions.load().meanBytes() + 1) + PlanInputs.FRAME_BYTES;
    double room = link.datagramSize() - 2 * PlanInputs.DATAGRAM_BYTES;
    datagramsPerBatch = Math.ceil(batchBytes / room);
    carried = (int) Math.max(0, Math.min(tactic.carried(), room / batchBytes - 1));
    double bareMs =
        capacity.transmissionMs(1, batchBytes / datagramsPerBatch + LinkEstimates.ACK_BYTES);
    double unackedBatches = (2 * link.delayMs() + bareMs + tactic.ackDelayMs() / 2) / gapMs;
    copyBytes = batchBytes * (1 + Math.min(carried, unackedBatches));
    datagramMs = capacity.transmissionMs(1, copyBytes / datagramsPerBatch);
    double linkMs = datagramMs + capacity.msPerByte() * LinkEstimates.ACK_BYTES;
    roundTripMs = 2 * link.delayMs() + linkMs;
    overdueMs = link.overdueMs() + linkMs;
    timeoutMs = overdueMs + tactic.ackDelayMs();
    // A burst is outlasted by time, or by the other batches' datagrams that pass between two
    // copies.
    // Those that carry this batch are counted as carriers instead.
    double between =
        carried > 0 ? 0 : tactic.copies() * datagramsPerBatch * tactic.spacingMs() / gapMs;
    double lasting = Math.pow(Math.max(0, link.lossAfterLoss(0) - link.runStart()), between);
    copyLost = link.lossOut() + lasting * (link.lossAfterLoss(tactic.spacingMs()) - link.lossOut());
    copiesLost = Math.pow(copyLost, tactic.copies() - 1);
    nextLost = link.lossAfterLoss(gapMs) * copiesLost;
    batchLost = Math.min(0.95, firstCopyLost() * copiesLost);
    firstResendLost = resendLost(timeoutMs);
    laterResendLost = resendLost(overdueMs);
    double signalMs =
        gapMs / (1 - nextLost) + lostAnswers() * Math.max(gapMs, tactic.ackDelayMs() / 4);
    repairMs = roundTripMs - signalMs * Math.expm1(-(timeoutMs - roundTripMs) / signalMs);
    resendsPerBatch = resends();
  }

  /** What the bill should come to, for each message. */
  double perMessage() {
    double waitMs = departureMs() + link.delayMs() + latenessMs();
    double bytes = datagrams() * PlanInputs.DATAGRAM_BYTES + frameBytes();
    return conditions.prices().bill(datagrams() / tactic.batch(), bytes / tactic.batch(), waitMs);
  }

  /** What scarcity adds for each message. It steers the plan, and is not billed. */
  double scarcityPerMessage() {
    double bytes = PlanInputs.wireBytes(datagrams(), frameBytes()) / tactic.batch();
    return capacity.scarcity() == 0
        ? 0
        : conditions.prices().bill(0, 0, capacity.scarcity() * bytes);
  }

  /** The mean time from a send until the message has passed the link for the first time. */
  double departureMs() {
    double holdMs = gapMs * (tactic.batch() - 1) / (2.0 * tactic.batch());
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
    return load() * (1 + conditions.load().doubt()) + capacity.otherLoad();
  }

  /** The time that the link takes for a batch and its resends. */
  private double serviceMs() {
    return datagramsPerBatch * datagramMs
        + resendsPerBatch * capacity.transmissionMs(1, batchBytes / datagramsPerBatch);
  }

  /** The share of the link that copies ask for. */
  private double copiesLoad() {
    double copies =
        datagramsPerBatch * (tactic.copies() - 1) + resendsPerBatch * (tactic.resendCopies() - 1);
    return copies * datagramMs / gapMs;
  }

  /**
   * The mean wait for the link, in a queue that serves messages before copies (Cobham's formula).
   * Gathered batches come more evenly than single messages, and small ones that wait share
   * datagrams, which saves their headers.
   */
  private double queueMs() {
    if (capacity.msPerByte() == 0 || conditions.load().loop()) {
      return 0;
    }
    double load = likelyLoad();
    double copying = copiesLoad();
    double residualMs = (load * serviceMs() / tactic.batch() + copying * datagramMs) / 2;
    double sharing = Math.max(0, 1 - 2 * copyBytes / link.datagramSize());
    double savedMs = Math.min(1, load) * sharing * capacity.transmissionMs(1, 0) / tactic.batch();
    // Copies that find no idle time protect nothing, so they count as if they displaced messages.
    double surplus = Math.min(copying, Math.max(0, load + copying - STEEPEST_LOAD));
    return residualMs * stretch(load - savedMs / gapMs + surplus);
  }

  /** The share of batches with room to carry. On a link that is too full, messages take it. */
  private double carryingShare() {
    double askedLoad = capacity.msPerByte() * (copyBytes - batchBytes) / gapMs;
    double surplus = Math.max(0, load() + capacity.otherLoad() - STEEPEST_LOAD);
    return surplus == 0 ? 1 : Math.max(0, 1 - surplus / askedLoad);
  }

  /** The time from a datagram to its next copy, which waits until the link is idle. */
  private double copyLagMs() {
    if (capacity.msPerByte() == 0 || tactic.copies() == 1) {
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
    double resends = resendsPerBatch * tactic.resendCopies();
    double answers = answersPerBatch();
    return datagramsPerBatch * tactic.copies() + resends + answers + heartbeatsPerBatch(answers);
  }

  private double frameBytes() {
    double resends = resendsPerBatch * tactic.resendCopies();
    return tactic.copies() * copyBytes + resends * batchBytes / datagramsPerBatch;
  }

  /** Resends use up the bursts that they meet, so a new batch meets fewer than its share. */
  private double firstCopyLost() {
    double beforeTimeout = -Math.expm1(-timeoutMs / gapMs);
    double betweenProbes = -Math.expm1(-overdueMs / gapMs);
    double again = link.lossAfterLoss(overdueMs);
    double probes = stillBursting(timeoutMs) * again / (1 - again);
    double inherited = (beforeTimeout + probes * betweenProbes) / (1 + probes);
    double spared = copiesLost * (1 - inherited);
    return link.lossOut() - spared * (link.lossOut() - link.runStart());
  }

  /** The chance that no batch has ended a burst within this time. */
  private double stillBursting(double elapsedMs) {
    return Math.exp(-elapsedMs * (1 - nextLost) / gapMs);
  }

  private double resendLost(double dueMs) {
    double stillness = Math.max(0, link.lossAfterLoss(gapMs) - link.runStart());
    double memory = Math.pow(stillness, tactic.copies() * roundTripMs / gapMs);
    double afterBurst = link.lossOut() - memory * (link.lossOut() - link.runStart());
    double bursting = stillBursting(dueMs);
    double first = bursting * link.lossAfterLoss(dueMs) + (1 - bursting) * afterBurst;
    double others = Math.pow(copyLost, tactic.resendCopies() - 1);
    return Math.min(0.95, first * others);
  }

  private double latenessMs() {
    RecoveryDelay lateness = new RecoveryDelay();
    double missing = batchLost / copiesLost;
    double pauseMs = Math.max(copyLagMs(), tactic.spacingMs());
    for (int copy = 1;
        copy < tactic.copies() && lateness.elapsedMs() + pauseMs <= repairMs;
        copy++) {
      lateness.add(pauseMs, missing);
      missing *= copyLost;
    }
    for (int carrier = 0; carrier < carried && lateness.elapsedMs() + gapMs < repairMs; carrier++) {
      lateness.add(gapMs, missing);
      missing *= 1 - carryingShare() * (1 - nextLost);
    }
    lateness.add(repairMs - lateness.elapsedMs(), missing);
    missing *= firstResendLost;
    for (int resend = 1; resend < RESENDS; resend++) {
      lateness.add(overdueMs, missing);
      missing *= laterResendLost;
    }
    lateness.add(overdueMs / (1 - laterResendLost), missing);
    PlanInputs.Load load = conditions.load();
    double startsRun = (1 - nextLost) / (1 - batchLost);
    double runs = 1 + (datagramsPerBatch - 1) * link.runStart() / Math.max(1e-9, link.lossOut());
    return lateness.meanMs(
        load.ordered() && !load.loop() ? Math.min(1, startsRun) / gapMs : 0, runs);
  }

  /** Lost batches that are resent together share their datagrams. */
  private double resends() {
    double lost = batchLost * Math.pow(nextLost, Math.min(carried, repairMs / gapMs));
    double together = 1 + (1 - stillBursting(timeoutMs)) * nextLost / (1 - nextLost);
    double fitting = Math.max(1, link.datagramSize() / batchBytes);
    double repairs =
        lost / Math.min(together, fitting) * (1 + firstResendLost / (1 - laterResendLost));
    // A lost answer causes a resend only if no later one comes before it is overdue.
    double alone = Math.exp(-(overdueMs - roundTripMs) / gapMs);
    double again = link.lossIn() * Math.exp(-overdueMs / gapMs);
    double needless = answersAsked() * link.lossIn() * alone / (1 - again);
    return datagramsPerBatch * repairs + needless / (1 - afreshLost());
  }

  /** The share of resends that are lost when no loss of ours went before them. */
  private double afreshLost() {
    return link.lossOut() * Math.pow(copyLost, tactic.resendCopies() - 1);
  }

  private double lostAnswers() {
    return link.lossIn() / (1 - link.lossIn());
  }

  /** Datagrams that arrive together are answered together. */
  private double answersAsked() {
    double pauseMs = Math.max(datagramMs, tactic.spacingMs());
    double spread = pauseMs > Math.max(1, tactic.ackDelayMs()) ? tactic.copies() : 1;
    double trainMs = (datagramsPerBatch - 1) * datagramMs;
    spread += trainMs / (Math.max(tactic.ackDelayMs(), roundTripMs / 4) + datagramMs);
    return spread / (1 + spread * tactic.ackDelayMs() / gapMs);
  }

  private double answersPerBatch() {
    double gaps = -Math.expm1(-tactic.copies() * datagramsPerBatch * link.runStart());
    double answers = gaps + (1 - gaps) * answersAsked();
    return answers * (1 - batchLost) + resendsPerBatch * (1 - afreshLost());
  }

  /** Each side beats only in gaps of its own traffic that are longer than the period. */
  private double heartbeatsPerBatch(double answers) {
    double own = PlanInputs.idleBeats(conditions.ownPeriodMs(), 1 / gapMs);
    return gapMs * (own + PlanInputs.idleBeats(conditions.peerPeriodMs(), answers / gapMs));
  }
}
