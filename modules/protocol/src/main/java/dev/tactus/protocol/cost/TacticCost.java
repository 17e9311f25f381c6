package dev.tactus.protocol.cost;

/**
 * The expected cost per message of a {@link Tactic}: the one function behind all of {@code auto}'s
 * choices.
 *
 * <p>Messages leave in batches, at random times. A batch is late by D if its copies are lost, until
 * a later datagram carries it or it is resent. In an ordered channel it also waits for the batches
 * before it, so the chance that it waits longer than t is 1 − (1 − P(D > t))·exp(−r·∫ₜ P(D > u)
 * du), where r is the rate of batches that start a run of losses.
 */
final class TacticCost {
  /** The tail of D is followed through so many resends. */
  private static final int RESENDS = 8;

  private static final int SLICES = 3;

  private final Conditions.Link link;
  private final Conditions.Load load;
  private final Conditions conditions;
  private final Tactic tactic;

  /** The mean time between batches. */
  private final double gapMs;

  private final double batchBytes;
  private final double datagramsPerBatch;

  /** How many earlier batches really ride along: those that fit, and are still unacked. */
  private final int carried;

  TacticCost(Conditions conditions, Tactic tactic) {
    this.conditions = conditions;
    this.tactic = tactic;
    link = conditions.link();
    load = conditions.load();
    gapMs = tactic.batch() / Math.max(load.rate(), 1e-6);
    batchBytes = tactic.batch() * (load.meanBytes() + 2) + Conditions.FRAME_BYTES;
    double room = link.datagramSize() - 2 * Conditions.DATAGRAM_BYTES;
    datagramsPerBatch = Math.ceil(batchBytes / room);
    carried = (int) Math.max(0, Math.min(tactic.carried(), room / batchBytes - 1));
  }

  double perMessage() {
    double copies = datagramsPerBatch * tactic.copies();
    double resends = resendsPerBatch() * tactic.resendCopies();
    double answers = answersPerBatch();
    double datagrams = copies + resends + answers + heartbeatsPerBatch(answers);
    double unackedBatches = (2 * link.delayMs() + tactic.ackDelayMs() / 2) / gapMs;
    double payloads = tactic.copies() * (1 + Math.min(carried, unackedBatches)) + resends;
    double bytes = datagrams * Conditions.DATAGRAM_BYTES + payloads * batchBytes;
    double holdMs = gapMs * (tactic.batch() - 1) / (2.0 * tactic.batch());
    double waitMs = holdMs + link.delayMs() + latenessMs();
    return conditions.prices().bill(datagrams / tactic.batch(), bytes / tactic.batch(), waitMs);
  }

  /** The chance that so many datagrams in a row are lost. */
  private double allLost(int datagrams) {
    return link.lossOut() * Math.pow(link.lossAfterLoss(), datagrams - 1);
  }

  private double firstLoss() {
    return 1 - Math.pow(1 - allLost(tactic.copies()), datagramsPerBatch);
  }

  /** The chance that a resend fails. It follows the loss closely if little is sent in between. */
  private double resendLoss() {
    double between = tactic.copies() * link.overdueMs() / gapMs;
    double excess = link.lossAfterLoss() - link.lossOut();
    double first = link.lossOut() + excess * Math.pow(excess / (1 - link.lossOut()), between);
    return Math.min(0.95, first * Math.pow(link.lossAfterLoss(), tactic.resendCopies() - 1));
  }

  /** From a lost send to its resend: the next arrival shows the gap, or the answer is overdue. */
  private double repairMs() {
    double timeoutMs = link.overdueMs() + tactic.ackDelayMs();
    double signalMs =
        gapMs / (1 - link.lossAfterLoss() * allLostAgain())
            + link.lossIn() / (1 - link.lossIn()) * Math.max(gapMs, tactic.ackDelayMs() / 4);
    double spareMs = timeoutMs - 2 * link.delayMs();
    return 2 * link.delayMs() + signalMs * (1 - Math.exp(-spareMs / signalMs));
  }

  private double allLostAgain() {
    return Math.pow(link.lossAfterLoss(), tactic.copies() - 1);
  }

  private double latenessMs() {
    double repairMs = repairMs();
    int slices = (carried + 1 + RESENDS) * SLICES;
    double[] widths = new double[slices];
    double[] stillLost = new double[slices];
    double chance = firstLoss();
    double elapsedMs = 0;
    int slice = 0;
    for (int step = 0; step <= carried + RESENDS; step++) {
      boolean carries = step < carried && elapsedMs + gapMs < repairMs;
      double widthMs =
          carries ? gapMs : elapsedMs < repairMs ? repairMs - elapsedMs : link.overdueMs();
      for (int i = 0; i < SLICES; i++, slice++) {
        widths[slice] = widthMs / SLICES;
        stillLost[slice] = chance;
      }
      elapsedMs += widthMs;
      chance *= carries ? link.lossAfterLoss() * allLostAgain() : resendLoss();
    }
    return integrate(widths, stillLost);
  }

  private double integrate(double[] widths, double[] stillLost) {
    double startsRun = 1 - (link.lossAfterLoss() - link.lossOut()) * allLostAgain();
    double blockersPerMs = load.ordered() && !load.loop() ? startsRun / gapMs : 0;
    double tail = 0;
    double latenessMs = 0;
    for (int i = widths.length - 1; i >= 0; i--) {
      double area = widths[i] * stillLost[i];
      double unblocked = Math.exp(-blockersPerMs * (tail + area / 2));
      latenessMs += widths[i] * (1 - (1 - stillLost[i]) * unblocked);
      tail += area;
    }
    return latenessMs;
  }

  private double resendsPerBatch() {
    double carriers = Math.min(carried, repairMs() / gapMs);
    double lost = firstLoss() * Math.pow(link.lossAfterLoss() * allLostAgain(), carriers);
    // A lost answer causes a resend only if no later one comes before it is overdue.
    double slackMs = link.overdueMs() - 2 * link.delayMs();
    double needless = answersAsked() * link.lossIn() * Math.exp(-slackMs / gapMs);
    return (lost + needless)
        / ((1 - resendLoss()) * (1 - link.lossIn() * Math.exp(-link.overdueMs() / gapMs)));
  }

  private double answersAsked() {
    return 1 / (1 + tactic.ackDelayMs() / gapMs);
  }

  private double answersPerBatch() {
    double gaps = Math.min(1, tactic.copies() * link.lossOut() * (1 - link.lossAfterLoss()));
    double answers = gaps + (1 - gaps) * answersAsked();
    return answers * (1 - firstLoss()) + resendsPerBatch() * (1 - resendLoss());
  }

  /** Each side beats only in gaps of its own traffic that are longer than the period. */
  private double heartbeatsPerBatch(double answers) {
    double periods = conditions.idlePeriodMs() / gapMs;
    return 1 / Math.expm1(periods) + answers / Math.expm1(periods * answers);
  }
}
