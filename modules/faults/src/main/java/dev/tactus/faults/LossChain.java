package dev.tactus.faults;

import java.util.SplittableRandom;

/** Gilbert's two-state chain over datagrams: all are lost in one state, and none in the other. */
final class LossChain {
  private final double lossRate;
  private final double afterArrival;
  private final double afterLoss;
  private double next;

  LossChain(double lossRate, double meanBurst) {
    this.lossRate = lossRate;
    // Independent losses already come in runs of 1 / (1 - rate).
    boolean independent = meanBurst * (1 - lossRate) <= 1;
    afterArrival = independent ? lossRate : lossRate / (meanBurst * (1 - lossRate));
    afterLoss = independent ? lossRate : 1 - 1 / meanBurst;
    next = lossRate;
  }

  boolean loses(SplittableRandom random) {
    if (lossRate == 0) {
      return false;
    }
    boolean lost = random.nextDouble() < next;
    next = lost ? afterLoss : afterArrival;
    return lost;
  }
}
