package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tactus.protocol.rig.TestSeeds;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class BurstEstimatorTest {
  private final SplittableRandom random = TestSeeds.random();
  private final LossEstimator loss = new LossEstimator();
  private final BurstEstimator estimator = new BurstEstimator();

  @Test
  void burstsThatPassWithTimeAreFittedAsAFade() {
    observe(16);
    BurstEstimator.Bursts bursts = estimator.fit(loss);
    assertThat(bursts.fadeMs()).isBetween(8.0, 32.0);
    assertThat(bursts.excessAfter(0)).isGreaterThan(0.5);
    assertThat(bursts.excessAfter(200)).isLessThan(0.01);
  }

  @Test
  void burstsThatOnlyDatagramsEndAreNoFade() {
    observe(Double.POSITIVE_INFINITY);
    BurstEstimator.Bursts bursts = estimator.fit(loss);
    assertThat(bursts.fadeMs()).isInfinite();
    assertThat(bursts.excessAfter(200)).isCloseTo(0.7, within(0.1));
  }

  @Test
  void withoutSamplesThereAreNoBursts() {
    assertThat(estimator.fit(loss).excess()).isCloseTo(0, within(1e-9));
  }

  /** The link loses a tenth. After a loss, the chance of another is 0.7 higher, and fades. */
  private void observe(double fadeMs) {
    long nowNs = 0;
    boolean lost = false;
    for (int i = 0; i < 10_000; i++) {
      int pauseMs = 1 << random.nextInt(8);
      double memory = 0.7 * Math.exp(-pauseMs / fadeMs);
      lost = random.nextDouble() < 0.1 + memory * ((lost ? 1 : 0) - 0.1) / 0.9;
      nowNs += pauseMs * MILLISECOND;
      loss.observe(lost);
      estimator.observe(nowNs, lost);
    }
  }
}
