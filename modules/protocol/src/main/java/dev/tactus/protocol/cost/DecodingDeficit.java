package dev.tactus.protocol.cost;

import dev.tactus.protocol.fec.Decoder;

/**
 * The distribution of how many symbols a decoder lacks, followed datagram by datagram. Each lost
 * source adds one, and each repair symbol that arrives takes one away. Loss is a chain of two
 * states (Gilbert's model), so the fate of the last datagram is part of the state.
 */
final class DecodingDeficit {
  /** A deficit with less than this share of the chance that there is any is not followed. */
  private static final double NEGLIGIBLE = 1e-7;

  // By deficit. The greatest stands for all beyond it, which never recover.
  private final double[] afterArrival;
  private final double[] afterLoss;
  private int greatest = 1;

  /** Starts after a first source that is lost with this chance. At most so many sources come. */
  DecodingDeficit(double firstLost, int sources) {
    afterArrival = new double[Math.min(sources, Decoder.MAX_EQUATIONS) + 2];
    afterLoss = new double[afterArrival.length];
    afterArrival[0] = 1 - firstLost;
    afterLoss[1] = firstLost;
  }

  /** The chances that a datagram is lost, by the fate of the one before. */
  record Step(double afterArrival, double afterLoss) {}

  /** Follows a source packet, with so many repair symbols of earlier ones. */
  void source(Step step, int repairSymbols) {
    advance(step, repairSymbols);
    if (greatest + 1 < afterLoss.length) {
      greatest++;
    } else {
      afterLoss[greatest - 1] += afterLoss[greatest];
    }
    System.arraycopy(afterLoss, 0, afterLoss, 1, greatest);
    afterLoss[0] = 0;
    double top = afterLoss[greatest] + afterArrival[greatest];
    if (greatest > 1 && top < NEGLIGIBLE * (afterLoss[1] + afterArrival[1])) {
      afterLoss[greatest] = 0;
      afterArrival[greatest--] = 0;
    }
  }

  void repair(Step step, int repairSymbols) {
    advance(step, repairSymbols);
  }

  /** Returns the chance that something is missing, and from here on follows only those cases. */
  double keepUnresolved() {
    afterArrival[0] = 0;
    afterLoss[0] = 0;
    return unresolved();
  }

  double unresolved() {
    double chance = 0;
    for (int deficit = 1; deficit <= greatest; deficit++) {
      chance += afterArrival[deficit] + afterLoss[deficit];
    }
    return chance;
  }

  private void advance(Step step, int repairSymbols) {
    for (int deficit = 0; deficit <= greatest; deficit++) {
      double lost =
          afterArrival[deficit] * step.afterArrival() + afterLoss[deficit] * step.afterLoss();
      double arrived = afterArrival[deficit] + afterLoss[deficit] - lost;
      afterLoss[deficit] = lost;
      afterArrival[deficit] = 0;
      afterArrival[Math.max(0, deficit - repairSymbols)] += arrived;
    }
  }
}
