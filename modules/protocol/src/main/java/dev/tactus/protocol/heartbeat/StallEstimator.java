package dev.tactus.protocol.heartbeat;

import dev.tactus.model.detection.DetectionCost;

/** How long and how often a live peer stays unheard for other causes than loss. */
final class StallEstimator {
  /** The prior, which is never forgotten: one pause of a process, of this length. */
  private static final double PRIOR_WEIGHT = weightOf(250);

  private static final double INITIAL_MEMORY_MS = 60_000;
  private static final double MEMORY_MS = 3_600_000;

  private double weight;
  private double rememberedMs = INITIAL_MEMORY_MS;

  void onTimeWatched(double elapsedMs) {
    rememberedMs += elapsedMs;
    if (rememberedMs > MEMORY_MS) {
      weight *= MEMORY_MS / rememberedMs;
      rememberedMs = MEMORY_MS;
    }
  }

  void onStall(double lengthMs) {
    weight += weightOf(lengthMs);
  }

  /** Returns {@link DetectionCost#stalls}. */
  double perMs() {
    return (weight + PRIOR_WEIGHT) / rememberedMs;
  }

  private static double weightOf(double lengthMs) {
    return Math.pow(lengthMs, DetectionCost.STALL_TAIL);
  }
}
