package dev.tactus.protocol.cost;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Time;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the cheapest {@link SendParameters}, by changing one choice at a time until none helps. */
final class ParameterSearch {
  private static final int[] BATCHES = {1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 45, 64, 128};
  private static final int[] PIGGYBACKED = {0, 1, 2, 3, 4, 6, 8};
  private static final double[] ACK_DELAYS_MS = {0, 2, 4, 8, 16, 32, 64, 128, 256, 512};
  private static final double[] SPACINGS_MS = {0, 1, 2, 4, 8, 16, 32};
  private static final int MAX_COPIES = 16;
  private static final int MAX_PASSES = 4;

  /**
   * The bill has no price for a late confirmation, yet nobody wants one for nothing. So it is
   * weighed, not billed, at this share of the price of waiting.
   */
  private static final double CONFIRMATION_WEIGHT = 0.001;

  /** Nor is anything piggybacked for a gain of less than this share of a datagram. */
  private static final double PIGGYBACK_WEIGHT = 0.01;

  private final PlanInputs inputs;
  private final ChannelPolicy.@Nullable Fixed fixed;
  private final Set<SendParameters> tried = new HashSet<>();
  private SendParameters best;
  private double bestScore;

  private ParameterSearch(
      PlanInputs inputs, ChannelPolicy.@Nullable Fixed fixed, SendParameters start) {
    this.inputs = inputs;
    this.fixed = fixed;
    best = start;
    tried.add(start);
    bestScore = score(inputs, start);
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
    ParameterSearch search = new ParameterSearch(inputs, fixed, allowed(inputs, fixed, present));
    SendParameters incumbent = search.best;
    for (int pass = 0; pass < MAX_PASSES; pass++) {
      SendParameters before = search.best;
      search.varyEachChoice();
      if (search.best.equals(before)) {
        break;
      }
    }
    double loss = inputs.link().lossOut();
    // No plan shortens the path, so its delay must not make every gain look small.
    double unavoidable = inputs.prices().bill(0, 0, inputs.link().delayMs());
    double gain = (score(inputs, incumbent) - unavoidable) / (search.bestScore - unavoidable);
    boolean robust =
        wins(inputs.withLossOut(Math.max(0, loss - standardError)), search.best, incumbent)
            && wins(
                inputs.withLossOut(Math.min(0.9, loss + standardError)), search.best, incumbent);
    return gain > 1.02 || (robust && gain > 1.002) ? search.best : incumbent;
  }

  private void varyEachChoice() {
    for (int copies = 1; copies <= Math.min(MAX_COPIES, best.copies() + 2); copies++) {
      consider(best.withCopies(copies));
    }
    for (double pauseMs : SPACINGS_MS) {
      consider(best.withSpacingMs(pauseMs));
      consider(best.withSpacingMs(pauseMs).withCopies(Math.min(MAX_COPIES, best.copies() + 1)));
    }
    for (int piggybacked : PIGGYBACKED) {
      consider(best.withPiggybacked(piggybacked));
      consider(best.withPiggybacked(piggybacked).withCopies(Math.max(1, best.copies() - 1)));
    }
    for (int batch : BATCHES) {
      if (batch > 4 * best.batch()) {
        break;
      }
      consider(best.withBatch(batch));
      if (batch < best.batch()) {
        // Only a small batch leaves room to piggyback, so neither change may pay without the other.
        consider(best.withBatch(batch).withPiggybacked(PIGGYBACKED[PIGGYBACKED.length - 1]));
      }
    }
    for (double delayMs : ACK_DELAYS_MS) {
      consider(best.withAckDelayMs(delayMs));
      consider(best.withAckDelayMs(delayMs).withCopies(Math.min(MAX_COPIES, best.copies() + 1)));
      consider(best.withAckDelayMs(delayMs).withCopies(Math.max(1, best.copies() - 1)));
    }
    for (int copies = 1; copies <= Math.min(MAX_COPIES, best.retransmitCopies() + 2); copies++) {
      consider(best.withRetransmitCopies(copies));
    }
  }

  private void consider(SendParameters wanted) {
    SendParameters candidate = allowed(inputs, fixed, wanted);
    if (tried.add(candidate)) {
      double score = score(inputs, candidate);
      if (score < bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
  }

  private static SendParameters allowed(
      PlanInputs inputs, ChannelPolicy.@Nullable Fixed fixed, SendParameters wanted) {
    SendParameters parameters = wanted;
    if (fixed != null && !fixed.fixesHold()) {
      parameters =
          parameters
              .withCopies(fixed.copies())
              .withPiggybacked(0)
              .withRetransmitCopies(fixed.copies());
    } else if (fixed != null) {
      int batch = 1 + (int) Math.round(Time.toMs(fixed.holdNs()) * inputs.load().rate());
      parameters =
          new SendParameters(batch, fixed.copies(), 0, 0, fixed.copies(), parameters.ackDelayMs());
    }
    if (inputs.load().meanBytes() >= inputs.link().datagramSize()) {
      parameters = parameters.withBatch(1);
    }
    // Copies are for the time before an ack is due; after it, retransmissions take over.
    double spanMs = parameters.spacingMs() * (parameters.copies() - 1);
    if (spanMs == 0 || spanMs > 2 * inputs.link().delayMs()) {
      parameters = parameters.withSpacingMs(0);
    }
    if (inputs.load().closedLoop()) {
      parameters = parameters.withBatch(1).withPiggybacked(0).withAckDelayMs(0);
    }

    return parameters;
  }

  private static boolean wins(
      PlanInputs inputs, SendParameters challenger, SendParameters incumbent) {
    return score(inputs, challenger) < score(inputs, incumbent);
  }

  private static double score(PlanInputs inputs, SendParameters parameters) {
    double unbilled =
        inputs
            .prices()
            .bill(
                PIGGYBACK_WEIGHT * parameters.piggybacked() / parameters.batch(),
                0,
                CONFIRMATION_WEIGHT * parameters.ackDelayMs());
    CostFunction cost = new CostFunction(inputs, parameters);
    return cost.perMessage() + cost.scarcityPerMessage() + unbilled;
  }
}
