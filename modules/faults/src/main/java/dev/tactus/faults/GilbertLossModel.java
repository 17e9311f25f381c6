package dev.tactus.faults;

import java.util.SplittableRandom;

/** Gilbert's two-state chain over datagrams: all are lost in one state, and none in the other. */
final class GilbertLossModel {
  private final double lossRate;
  private final double lossAfterArrival;
  private final double lossAfterLoss;
  private double lossProbability;

  GilbertLossModel(double lossRate, double meanBurst) {
    this.lossRate = lossRate;
    // Independent losses already come in runs of 1 / (1 - rate).
    boolean independent = meanBurst * (1 - lossRate) <= 1;
    lossAfterArrival = independent ? lossRate : lossRate / (meanBurst * (1 - lossRate));
    lossAfterLoss = independent ? lossRate : 1 - 1 / meanBurst;
    lossProbability = lossRate;
  }

  boolean nextIsLost(SplittableRandom random) {
    if (lossRate == 0) {
      return false;
    }
    boolean lost = random.nextDouble() < lossProbability;
    lossProbability = lost ? lossAfterLoss : lossAfterArrival;
    return lost;
  }
}
