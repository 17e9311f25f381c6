package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;

class QueueingDelayEstimatorTest {
  private static final long SEED = Long.getLong("tactus.seed", 1);

  private final QueueingDelayEstimator queueing =
      new QueueingDelayEstimator(new LinkRateEstimator());
  private long nowNs;

  @Test
  void onePauseIsNoQueue() {
    assertThat(queuedSamples(200, true, i -> i == 100 ? 900 : 60)).isZero();
  }

  @Test
  void jitterIsNoQueueOnceItIsKnown() {
    System.out.println("seed " + SEED);
    SplittableRandom random = new SplittableRandom(SEED);
    queuedSamples(100, true, i -> 60 + random.nextDouble(30));

    assertThat(queuedSamples(2000, false, i -> 60 + random.nextDouble(30))).isZero();
  }

  @Test
  void aQueueThatStandsForMinutesNeverBecomesTheBase() {
    queuedSamples(100, true, i -> 60);

    assertThat(queuedSamples(3000, true, i -> 500 + i % 200)).isGreaterThan(2990);
    assertThat(queueing.baseNs()).isEqualTo(60 * MILLISECOND);
  }

  @Test
  void aLongerRouteBecomesTheBaseOnlyWhileWeSendNoRedundancy() {
    queuedSamples(100, true, i -> 60);
    queuedSamples(1000, false, i -> 200);
    assertThat(queueing.baseNs()).isEqualTo(60 * MILLISECOND);

    queuedSamples(1000, true, i -> 200);
    assertThat(queueing.baseNs()).isEqualTo(200 * MILLISECOND);
  }

  /** Gives twenty samples a second, and counts those that meet a standing queue. */
  private int queuedSamples(int samples, boolean plain, IntToDoubleFunction rttMs) {
    int queued = 0;
    for (int i = 0; i < samples; i++) {
      nowNs += 50 * MILLISECOND;
      long rttNs = (long) (rttMs.applyAsDouble(i) * MILLISECOND);
      queued += queueing.sample(new SentPacket(i, nowNs), rttNs, plain, false) > 0 ? 1 : 0;
    }
    return queued;
  }
}
