package dev.tactus.protocol.path;

/**
 * The mean excess delay of the link when it is calm. Queues that come and go look like jitter, so
 * the calmest stretch counts, and a rise is accepted only slowly.
 */
final class JitterEstimator {
  private static final int MEMORY = 32;
  private static final int MIN_SAMPLES = 8;

  /** Jitter differs from one sample to the next. A delay of more such steps is a standing queue. */
  private static final double MAX_STEPS = 2.5;

  private static final double GROWTH = 1.15;

  private int samples;
  private long lastNs;
  private double meanNs;
  private double meanStepNs;

  private double calmNs;
  private double growth = GROWTH;

  boolean isMeasured() {
    return samples >= MIN_SAMPLES;
  }

  double ns() {
    return calmNs;
  }

  /** The part of that which differs from each sample to the next, as no queue does. */
  double scatterNs() {
    return Math.min(calmNs, meanStepNs);
  }

  void sample(long excessNs) {
    samples = Math.min(MEMORY, samples + 1);
    meanNs += (excessNs - meanNs) / samples;
    meanStepNs += (Math.abs(excessNs - lastNs) - meanStepNs) / samples;
    lastNs = excessNs;
    if (samples >= MIN_SAMPLES) {
      calmNs = samples == MIN_SAMPLES ? presentNs() : Math.min(calmNs, presentNs());
    }
  }

  /** The base has turned out to be lower by so much, so each excess so far was that much more. */
  void onLowerBase(long byNs) {
    meanNs += byNs;
    lastNs += byNs;
    calmNs = Math.min(calmNs + byNs, Math.max(calmNs, presentNs()));
  }

  /** Lets the estimate rise by one step, and by a longer one each time that it falls far short. */
  void age() {
    if (samples >= MIN_SAMPLES) {
      growth = presentNs() > 2 * calmNs ? growth * growth : GROWTH;
      calmNs = Math.min(presentNs(), growth * (calmNs + DelayHistory.NOISE_NS));
    }
  }

  private double presentNs() {
    return Math.min(meanNs, MAX_STEPS * meanStepNs);
  }
}
