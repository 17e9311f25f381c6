package dev.tactus.protocol.cost;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Time;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the cheapest {@link SendParameters}, by changing one choice at a time until none helps. */
final class ParameterSearch {
  private static final int[] BATCHES = {1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 45, 64, 128};
  private static final int[] CARRIED = {0, 1, 2, 3, 4, 6, 8};
  private static final double[] ACK_DELAYS_MS = {0, 2, 4, 8, 16, 32, 64, 128, 256, 512};
  private static final double[] SPACINGS_MS = {0, 1, 2, 4, 8, 16, 32};
  private static final int MOST_COPIES = 16;
  private static final int MOST_PASSES = 4;

  /**
   * The bill has no price for a late confirmation, yet nobody wants one for nothing. So it is
   * weighed, not billed, at this share of the price of waiting.
   */
  private static final double CONFIRMATION_WEIGHT = 0.001;

  /** Nor is anything carried along for a gain of less than this share of a datagram. */
  private static final double CARRYING_WEIGHT = 0.01;

  private final PlanInputs conditions;
  private final ChannelPolicy.@Nullable Fixed fixed;
  private final Set<SendParameters> tried = new HashSet<>();
  private SendParameters best;
  private double bestScore;

  private ParameterSearch(
      PlanInputs conditions, ChannelPolicy.@Nullable Fixed fixed, SendParameters start) {
    this.conditions = conditions;
    this.fixed = fixed;
    best = start;
    tried.add(start);
    bestScore = score(conditions, start);
  }

  /**
   * Returns the best tactic, or the present one unless the gain outweighs the doubt in the loss.
   */
  static SendParameters choose(
      PlanInputs conditions,
      ChannelPolicy.@Nullable Fixed fixed,
      SendParameters present,
      double doubt) {
    ParameterSearch search =
        new ParameterSearch(conditions, fixed, allowed(conditions, fixed, present));
    SendParameters incumbent = search.best;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      SendParameters before = search.best;
      search.varyEachChoice();
      if (search.best.equals(before)) {
        break;
      }
    }
    double loss = conditions.link().lossOut();
    double gain = score(conditions, incumbent) / search.bestScore;
    boolean robust =
        wins(conditions.withLossOut(Math.max(0, loss - doubt)), search.best, incumbent)
            && wins(conditions.withLossOut(Math.min(0.9, loss + doubt)), search.best, incumbent);
    return gain > 1.02 || (robust && gain > 1.002) ? search.best : incumbent;
  }

  private void varyEachChoice() {
    for (int copies = 1; copies <= Math.min(MOST_COPIES, best.copies() + 2); copies++) {
      consider(best.withCopies(copies));
    }
    for (double pauseMs : SPACINGS_MS) {
      consider(best.withSpacingMs(pauseMs));
      consider(best.withSpacingMs(pauseMs).withCopies(Math.min(MOST_COPIES, best.copies() + 1)));
    }
    for (int carried : CARRIED) {
      consider(best.withCarried(carried));
      consider(best.withCarried(carried).withCopies(Math.max(1, best.copies() - 1)));
    }
    for (int batch : BATCHES) {
      if (batch > 4 * best.batch()) {
        break;
      }
      consider(best.withBatch(batch));
      if (batch < best.batch()) {
        // Only a small batch leaves room to carry, so neither change may pay without the other.
        consider(best.withBatch(batch).withCarried(CARRIED[CARRIED.length - 1]));
      }
    }
    for (double delayMs : ACK_DELAYS_MS) {
      consider(best.withAckDelayMs(delayMs));
      consider(best.withAckDelayMs(delayMs).withCopies(Math.min(MOST_COPIES, best.copies() + 1)));
      consider(best.withAckDelayMs(delayMs).withCopies(Math.max(1, best.copies() - 1)));
    }
    for (int copies = 1; copies <= Math.min(MOST_COPIES, best.resendCopies() + 2); copies++) {
      consider(best.withResendCopies(copies));
    }
  }

  private void consider(SendParameters wanted) {
    SendParameters candidate = allowed(conditions, fixed, wanted);
    if (tried.add(candidate)) {
      double score = score(conditions, candidate);
      if (score < bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
  }

  private static SendParameters allowed(
      PlanInputs conditions, ChannelPolicy.@Nullable Fixed fixed, SendParameters wanted) {
    SendParameters tactic = wanted;
    if (fixed != null && !fixed.fixesHold()) {
      tactic = tactic.withCopies(fixed.copies()).withCarried(0).withResendCopies(fixed.copies());
    } else if (fixed != null) {
      int batch = 1 + (int) Math.round(Time.toMs(fixed.holdNs()) * conditions.load().rate());
      tactic = new SendParameters(batch, fixed.copies(), 0, 0, fixed.copies(), tactic.ackDelayMs());
    }
    if (conditions.load().meanBytes() >= conditions.link().datagramSize()) {
      tactic = tactic.withBatch(1);
    }
    // Copies are for the time before an ack is due; after it, resends take over.
    double spanMs = tactic.spacingMs() * (tactic.copies() - 1);
    if (spanMs == 0 || spanMs > 2 * conditions.link().delayMs()) {
      tactic = tactic.withSpacingMs(0);
    }
    if (conditions.load().loop()) {
      tactic = tactic.withBatch(1).withCarried(0).withAckDelayMs(0);
    }

    return tactic;
  }

  private static boolean wins(
      PlanInputs conditions, SendParameters challenger, SendParameters incumbent) {
    return score(conditions, challenger) < score(conditions, incumbent);
  }

  private static double score(PlanInputs conditions, SendParameters tactic) {
    double unbilled =
        conditions
            .prices()
            .bill(
                CARRYING_WEIGHT * tactic.carried() / tactic.batch(),
                0,
                CONFIRMATION_WEIGHT * tactic.ackDelayMs());
    CostFunction cost = new CostFunction(conditions, tactic);
    return cost.perMessage() + cost.scarcityPerMessage() + unbilled;
  }
}
