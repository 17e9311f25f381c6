package dev.tactus.protocol.cost;

/**
 * The expected cost per message of a {@link Tactic}: the one function behind all of {@code auto}'s
 * choices.
 *
 * <p>Messages leave in batches. If all of a batch's copies are lost, a later batch may carry it.
 * Otherwise it is resent, a round trip after the next batch that arrives shows the gap, or when its
 * answer is overdue. A burst of loss goes on until some datagram ends it, so it matters which comes
 * first.
 */
final class TacticCost {
  /** The wait for a batch is followed through so many resends, and is geometric from there. */
  private static final int RESENDS = 6;

  private final Conditions conditions;
  private final Conditions.Link link;
  private final Tactic tactic;
  private final double roundTripMs;

  /** The mean time between batches. */
  private final double gapMs;

  private final double batchBytes;
  private final double datagramsPerBatch;

  /** How many earlier batches fit into a datagram beside its own. */
  private final int carried;

  /** From a send until its answer is overdue. */
  private final double timeoutMs;

  /** The chance that a copy is lost, if the one before it was. */
  private final double copyLost;

  /** The chance that a batch's other copies are lost, if its first is. */
  private final double copiesLost;

  /** The chance that a batch is lost, if the one before was. */
  private final double nextLost;

  private final double batchLost;
  private final double firstResendLost;
  private final double laterResendLost;

  /** From a lost batch to its first resend. */
  private final double repairMs;

  TacticCost(Conditions conditions, Tactic tactic) {
    this.conditions = conditions;
    this.tactic = tactic;
    link = conditions.link();
    roundTripMs = 2 * link.delayMs();
    gapMs = tactic.batch() / Math.max(conditions.load().rate(), 1e-6);
    batchBytes = tactic.batch() * (conditions.load().meanBytes() + 1) + Conditions.FRAME_BYTES;
    double room = link.datagramSize() - 2 * Conditions.DATAGRAM_BYTES;
    datagramsPerBatch = Math.ceil(batchBytes / room);
    carried = (int) Math.max(0, Math.min(tactic.carried(), room / batchBytes - 1));
    timeoutMs = link.overdueMs() + tactic.ackDelayMs();
    // A burst is outlasted by time, or by the other batches' datagrams that pass between two
    // copies.
    // Those that carry this batch are counted as carriers instead.
    double between =
        carried > 0 ? 0 : tactic.copies() * datagramsPerBatch * tactic.spacingMs() / gapMs;
    double lasting = Math.pow(Math.max(0, link.lossAfterLoss(0) - link.runStart()), between);
    copyLost = link.lossOut() + lasting * (link.lossAfterLoss(tactic.spacingMs()) - link.lossOut());
    copiesLost = Math.pow(copyLost, tactic.copies() - 1);
    nextLost = link.lossAfterLoss(gapMs) * copiesLost;
    double furtherRuns = (datagramsPerBatch - 1) * link.runStart();
    batchLost = Math.min(0.95, (firstCopyLost() + furtherRuns) * copiesLost);
    firstResendLost = resendLost(timeoutMs);
    laterResendLost = resendLost(link.overdueMs());
    double signalMs =
        gapMs / (1 - nextLost) + lostAnswers() * Math.max(gapMs, tactic.ackDelayMs() / 4);
    repairMs = roundTripMs - signalMs * Math.expm1(-(timeoutMs - roundTripMs) / signalMs);
  }

  double perMessage() {
    double resends = resendsPerBatch() * tactic.resendCopies();
    double answers = answersPerBatch();
    double datagrams =
        datagramsPerBatch * tactic.copies() + resends + answers + heartbeatsPerBatch(answers);
    double unackedBatches = (roundTripMs + tactic.ackDelayMs() / 2) / gapMs;
    double payloads = tactic.copies() * (1 + Math.min(carried, unackedBatches)) + resends;
    double bytes = datagrams * Conditions.DATAGRAM_BYTES + payloads * batchBytes;
    double holdMs = gapMs * (tactic.batch() - 1) / (2.0 * tactic.batch());
    double waitMs = holdMs + link.delayMs() + latenessMs();
    return conditions.prices().bill(datagrams / tactic.batch(), bytes / tactic.batch(), waitMs);
  }

  /** Resends use up the bursts that they meet, so a new batch meets fewer than its share. */
  private double firstCopyLost() {
    double beforeTimeout = -Math.expm1(-timeoutMs / gapMs);
    double betweenProbes = -Math.expm1(-link.overdueMs() / gapMs);
    double again = link.lossAfterLoss(link.overdueMs());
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
    Lateness lateness = new Lateness();
    double missing = batchLost / copiesLost;
    for (int copy = 1; copy < tactic.copies(); copy++) {
      lateness.add(tactic.spacingMs(), missing);
      missing *= copyLost;
    }
    missing = batchLost;
    for (int carrier = 0; carrier < carried && lateness.elapsedMs() + gapMs < repairMs; carrier++) {
      lateness.add(gapMs, missing);
      missing *= nextLost;
    }
    lateness.add(repairMs - lateness.elapsedMs(), missing);
    missing *= firstResendLost;
    for (int resend = 1; resend < RESENDS; resend++) {
      lateness.add(link.overdueMs(), missing);
      missing *= laterResendLost;
    }
    lateness.add(link.overdueMs() / (1 - laterResendLost), missing);
    Conditions.Load load = conditions.load();
    double startsRun = (1 - nextLost) / (1 - batchLost);
    return lateness.meanMs(load.ordered() && !load.loop() ? Math.min(1, startsRun) / gapMs : 0);
  }

  /** Lost batches that are resent together share their datagrams. */
  private double resendsPerBatch() {
    double lost = batchLost * Math.pow(nextLost, Math.min(carried, repairMs / gapMs));
    double together = 1 + (1 - stillBursting(timeoutMs)) * nextLost / (1 - nextLost);
    double fitting = Math.max(1, link.datagramSize() / batchBytes);
    double repairs =
        lost / Math.min(together, fitting) * (1 + firstResendLost / (1 - laterResendLost));
    // A lost answer causes a resend only if no later one comes before it is overdue.
    double alone = Math.exp(-(link.overdueMs() - roundTripMs) / gapMs);
    double again = link.lossIn() * Math.exp(-link.overdueMs() / gapMs);
    double needless = answersAsked() * link.lossIn() * alone / (1 - again);
    return repairs + needless / (1 - afreshLost());
  }

  /** The share of resends that are lost when no loss of ours went before them. */
  private double afreshLost() {
    return link.lossOut() * Math.pow(copyLost, tactic.resendCopies() - 1);
  }

  private double lostAnswers() {
    return link.lossIn() / (1 - link.lossIn());
  }

  /** Copies that leave together are answered together. */
  private double answersAsked() {
    double spread = tactic.spacingMs() > tactic.ackDelayMs() ? tactic.copies() : 1;
    return spread / (1 + spread * tactic.ackDelayMs() / gapMs);
  }

  private double answersPerBatch() {
    double gaps = -Math.expm1(-tactic.copies() * link.runStart());
    double answers = gaps + (1 - gaps) * answersAsked();
    return answers * (1 - batchLost) + resendsPerBatch() * (1 - afreshLost());
  }

  /** Each side beats only in gaps of its own traffic that are longer than the period. */
  private double heartbeatsPerBatch(double answers) {
    double own = Conditions.idleBeats(conditions.ownPeriodMs(), 1 / gapMs);
    return gapMs * (own + Conditions.idleBeats(conditions.peerPeriodMs(), answers / gapMs));
  }
}
