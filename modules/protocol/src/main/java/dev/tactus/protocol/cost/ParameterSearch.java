package dev.tactus.protocol.cost;

import dev.tactus.protocol.api.ChannelPolicy;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the cheapest {@link SendParameters}, by changing one choice at a time until none helps. */
final class ParameterSearch {
  private static final int[] BATCHES = {1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 45, 64, 128};
  private static final int[] BLOCKS = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48};
  private static final int[] PIGGYBACKED = {0, 1, 2, 3, 4, 6, 8};
  private static final double[] ACK_DELAYS_MS = {0, 2, 4, 8, 16, 32, 64, 128, 256, 512};
  private static final double[] SPACINGS_MS = {0, 1, 2, 4, 8, 16, 32};
  private static final int MAX_PASSES = 4;

  /**
   * The bill has no price for a late confirmation, yet nobody wants one for nothing. So it is
   * weighed, not billed, at this share of the price of waiting.
   */
  private static final double CONFIRMATION_WEIGHT = 0.001;

  /** Nor is anything piggybacked for a gain of less than this share of a datagram. */
  private static final double PIGGYBACK_WEIGHT = 0.01;

  /** Coding takes time for each symbol in a window, so a narrower one may cost this much more. */
  private static final double WINDOW_TOLERANCE = 1.001;

  private final PlanInputs inputs;
  private final ParameterLimits limits;
  private final Set<SendParameters> tried = new HashSet<>();
  private SendParameters best;
  private double bestScore;

  private ParameterSearch(ParameterLimits limits, SendParameters start) {
    this.limits = limits;
    inputs = limits.inputs();
    best = widest(start);
    tried.add(best);
    bestScore = score(inputs, best);
  }

  /**
   * Returns the best parameters, or the current ones unless the gain outweighs the uncertainty of
   * the loss.
   */
  static SendParameters choose(
      PlanInputs inputs,
      ChannelPolicy.@Nullable Fixed fixed,
      SendParameters present,
      double standardError) {
    ParameterLimits limits = new ParameterLimits(inputs, fixed);
    SendParameters incumbent = limits.nearest(present);
    ParameterSearch search = new ParameterSearch(limits, incumbent);
    for (int pass = 0; pass < MAX_PASSES; pass++) {
      SendParameters before = search.best;
      search.varyEachChoice();
      if (search.best.equals(before)) {
        break;
      }
    }
    search.narrowWindow();
    if (search.best.equals(incumbent)) {
      return incumbent;
    }
    double loss = inputs.link().lossOut();
    double gain = score(inputs, incumbent) / search.bestScore;
    boolean robust =
        wins(inputs.withLossOut(Math.max(0, loss - standardError)), search.best, incumbent)
            && wins(
                inputs.withLossOut(Math.min(0.9, loss + standardError)), search.best, incumbent);
    return gain > 1.02 || (robust && gain > 1.002) ? search.best : incumbent;
  }

  private void varyEachChoice() {
    varyBlock();
    for (int change = -2; change <= 2; change++) {
      consider(withPackets(best, change));
    }
    consider(best.repair().withPackets(0));
    for (double pauseMs : SPACINGS_MS) {
      consider(best.repair().withSpacingMs(pauseMs));
      consider(withPackets(best.with(best.repair().withSpacingMs(pauseMs)), 1));
    }
    for (int symbols : PIGGYBACKED) {
      consider(piggybacking(best, symbols));
      consider(withPackets(piggybacking(best, symbols), -1));
    }
    for (int batch : BATCHES) {
      if (batch > 4 * best.batch()) {
        break;
      }
      consider(best.withBatch(batch));
      if (batch < best.batch()) {
        // Only a small batch leaves room to piggyback, so neither change may pay without the other.
        consider(piggybacking(best.withBatch(batch), PIGGYBACKED[PIGGYBACKED.length - 1]));
      }
    }
    for (double delayMs : ACK_DELAYS_MS) {
      consider(best.withAckDelayMs(delayMs));
      consider(withPackets(best.withAckDelayMs(delayMs), 1));
      consider(withPackets(best.withAckDelayMs(delayMs), -1));
      consider(piggybacking(best.withAckDelayMs(delayMs), best.repair().piggybacked() + 1));
    }
    for (int count = 0;
        count <= Math.min(ParameterLimits.MAX_COPIES, best.repair().resendPackets() + 2);
        count++) {
      consider(best.repair().withResendPackets(count));
    }
  }

  /**
   * Less repair than a block loses is of little use, so each size is tried with about that much and
   * with a margin.
   */
  private void varyBlock() {
    PlanInputs.Link link = inputs.link();
    BatchShape batch = BatchShape.of(inputs, best.batch());
    double clustering = (1 + link.lossAfterLoss(0)) / (1 - link.lossAfterLoss(0));
    RepairParameters base = best.repair().withPiggybacked(0);
    for (int block : BLOCKS) {
      double sources = Math.min(batch.maxBlockPackets(), block * batch.datagrams());
      double lost = sources * link.lossOut() / (1 - link.lossOut());
      for (int deviations = 1; deviations <= 3; deviations += 2) {
        int packets = (int) Math.ceil(lost + deviations * Math.sqrt(clustering * lost));
        consider(base.withBlock(block).withPackets(packets));
      }
      if (limits.nearest(best.with(base.withBlock(block + 1).withPackets(1))).repair().block()
          <= block) {
        return;
      }
    }
  }

  private static SendParameters withPackets(SendParameters parameters, int more) {
    RepairParameters repair = parameters.repair();
    return parameters.with(repair.withPackets(Math.max(0, repair.packets() + more)));
  }

  private static SendParameters piggybacking(SendParameters parameters, int symbols) {
    int allowed = Math.min(symbols, PIGGYBACKED[PIGGYBACKED.length - 1]);
    return parameters.with(parameters.repair().withPiggybacked(allowed));
  }

  /** A wider window never costs more, so all else is chosen with the widest. */
  private SendParameters widest(SendParameters wanted) {
    return limits.nearest(wanted.with(wanted.repair().withWindow(ParameterLimits.MAX_WINDOW)));
  }

  private void narrowWindow() {
    for (int blocks = 1; blocks < best.repair().window(); blocks *= 2) {
      SendParameters narrow = limits.nearest(best.with(best.repair().withWindow(blocks)));
      double score = score(inputs, narrow);
      if (score <= WINDOW_TOLERANCE * bestScore) {
        best = narrow;
        bestScore = score;
      }
    }
  }

  private void consider(RepairParameters wanted) {
    consider(best.with(wanted));
  }

  private void consider(SendParameters wanted) {
    SendParameters candidate = widest(wanted);
    if (tried.add(candidate)) {
      double score = score(inputs, candidate);
      if (score < bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
  }

  private static boolean wins(
      PlanInputs inputs, SendParameters challenger, SendParameters incumbent) {
    return score(inputs, challenger) < score(inputs, incumbent);
  }

  /** No plan shortens the path, so its delay is left out. It would make every gain look small. */
  private static double score(PlanInputs inputs, SendParameters parameters) {
    double unbilled =
        inputs
            .prices()
            .bill(
                PIGGYBACK_WEIGHT * parameters.repair().piggybacked() / parameters.batch(),
                0,
                CONFIRMATION_WEIGHT * parameters.ackDelayMs());
    double unavoidable = inputs.prices().bill(0, 0, inputs.link().delayMs());
    CostFunction cost = new CostFunction(inputs, parameters);
    return cost.perMessage() + cost.scarcityPerMessage() + unbilled - unavoidable;
  }
}
