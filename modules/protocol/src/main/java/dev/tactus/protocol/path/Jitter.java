package dev.tactus.protocol.path;

/**
 * The mean excess delay of the link when it is calm. Queues that come and go look like jitter, so
 * the calmest stretch counts, and a rise is believed only slowly.
 */
final class Jitter {
  private static final int MEMORY = 32;
  private static final int LEAST_SAMPLES = 12;

  /** Jitter differs from one sample to the next. A delay of more such steps is a standing queue. */
  private static final double MOST_STEPS = 2.5;

  private static final double GROWTH = 1.15;

  private int samples;
  private long lastNs;
  private double meanNs;
  private double meanStepNs;
  private double calmNs;

  double ns() {
    return calmNs;
  }

  void sample(long excessNs) {
    samples = Math.min(MEMORY, samples + 1);
    meanNs += (excessNs - meanNs) / samples;
    meanStepNs += (Math.abs(excessNs - lastNs) - meanStepNs) / samples;
    lastNs = excessNs;
    if (samples >= LEAST_SAMPLES) {
      calmNs = samples == LEAST_SAMPLES ? presentNs() : Math.min(calmNs, presentNs());
    }
  }

  /** Lets the estimate rise by one step. */
  void age() {
    if (samples >= LEAST_SAMPLES) {
      calmNs = Math.min(presentNs(), GROWTH * (calmNs + DelayHistory.NOISE_NS));
    }
  }

  private double presentNs() {
    return Math.min(meanNs, MOST_STEPS * meanStepNs);
  }
}
