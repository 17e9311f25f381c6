package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;

class RttEstimatorTest {
  private final RttEstimator estimator = new RttEstimator();

  @Test
  void theFirstSampleReplacesTheInitialGuess() {
    assertThat(estimator.isMeasured()).isFalse();
    estimator.sample(40 * MILLISECOND);
    assertThat(estimator.smoothedNs()).isEqualTo(40 * MILLISECOND);
    assertThat(estimator.oneWayNs()).isEqualTo(20 * MILLISECOND);
    assertThat(estimator.probeTimeoutNs()).isEqualTo(120 * MILLISECOND);
  }

  @Test
  void laterSamplesAreSmoothedAsInRfc9002() {
    estimator.sample(40 * MILLISECOND);
    estimator.sample(80 * MILLISECOND);
    assertThat(estimator.smoothedNs()).isEqualTo(45 * MILLISECOND);
    assertThat(estimator.variationNs()).isEqualTo(25 * MILLISECOND);
  }

  @Test
  void aSteadyLinkLeavesTheTimerGranularityAsTheMargin() {
    sample(100, 40);
    assertThat(estimator.probeTimeoutNs()).isEqualTo(41 * MILLISECOND);
  }

  @Test
  void onePauseOfThePeerBarelyCountsButALastingRiseIsFollowed() {
    sample(100, 10);
    sample(1, 5000);
    assertThat(estimator.smoothedNs()).isLessThan(20 * MILLISECOND);
    sample(40, 500);
    assertThat(estimator.smoothedNs()).isCloseTo(500 * MILLISECOND, withinPercentage(5));
  }

  @Test
  void aHandshakeCountsOnlyUntilThereIsASampleFromAnAck() {
    estimator.sampleHandshake(900 * MILLISECOND);
    assertThat(estimator.smoothedNs()).isEqualTo(900 * MILLISECOND);
    sample(1, 10);
    estimator.sampleHandshake(900 * MILLISECOND);
    assertThat(estimator.smoothedNs()).isEqualTo(10 * MILLISECOND);
  }

  private void sample(int times, long ms) {
    for (int i = 0; i < times; i++) {
      estimator.sample(ms * MILLISECOND);
    }
  }
}
