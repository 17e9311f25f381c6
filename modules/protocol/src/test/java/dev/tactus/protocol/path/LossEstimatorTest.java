package dev.tactus.protocol.path;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.protocol.rig.TestSeeds;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class LossEstimatorTest {
  private final SplittableRandom random = TestSeeds.random();
  private final LossEstimator loss = new LossEstimator();

  @Test
  void independentLossGivesItsRateAndNoBursts() {
    observe(6000, 0.1, 0.1);
    assertThat(loss.rate()).isCloseTo(0.1, within(0.02));
    assertThat(loss.rateAfterLoss()).isCloseTo(0.1, within(0.06));
    assertThat(loss.standardError()).isBetween(0.002, 0.01);
  }

  @Test
  void burstsShowInTheRateAfterALoss() {
    observe(12_000, 0.025, 0.75);
    assertThat(loss.rate()).isCloseTo(0.025 / 0.275, within(0.03));
    assertThat(loss.rateAfterLoss()).isCloseTo(0.75, within(0.08));
  }

  @Test
  void aChangeIsFollowedLongBeforeTheMemoryHasTurnedOver() {
    observe(6000, 0.005, 0.005);
    observe(300, 0.3, 0.3);
    assertThat(loss.rate()).isCloseTo(0.3, within(0.1));
    observe(300, 0, 0);
    assertThat(loss.rate()).isLessThan(0.03);
  }

  @Test
  void anOutageCountsForNoMoreThanTheLongestBurst() {
    observe(1000, 0, 0);
    observe(5000, 1, 1);
    assertThat(loss.rate()).isCloseTo(LossEstimator.MAX_BURST / 1042.0, within(0.001));
  }

  @Test
  void aSpuriousLossIsUndone() {
    observe(100, 0, 0);
    double before = loss.rate();
    loss.observe(true);
    assertThat(loss.rate()).isGreaterThan(10 * before);
    loss.undoLoss();
    assertThat(loss.rate()).isCloseTo(before, withinPercentage(2));
  }

  private void observe(int datagrams, double afterArrival, double afterLoss) {
    boolean lost = false;
    for (int i = 0; i < datagrams; i++) {
      lost = random.nextDouble() < (lost ? afterLoss : afterArrival);
      loss.observe(lost);
    }
  }
}
