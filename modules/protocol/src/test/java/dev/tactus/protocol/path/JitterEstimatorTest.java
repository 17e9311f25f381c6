package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class JitterEstimatorTest {
  private final JitterEstimator jitter = new JitterEstimator();

  @Test
  void itIsTheMeanOfADelayThatScatters() {
    alternate(7, 0, 10);
    assertThat(jitter.isMeasured()).isFalse();
    alternate(101, 0, 10);
    assertThat(jitter.isMeasured()).isTrue();
    assertThat(jitter.ns() / MILLISECOND).isCloseTo(5, within(1.5));
  }

  @Test
  void aDelayThatHoldsStillIsAQueueAndNoJitter() {
    alternate(300, 50, 50);
    assertThat(jitter.ns()).isLessThan(0.1 * MILLISECOND);
  }

  @Test
  void aRiseIsAcceptedOnlyStepByStep() {
    alternate(100, 0, 2);
    double calmNs = jitter.ns();
    alternate(200, 0, 40);
    assertThat(jitter.ns()).isEqualTo(calmNs);
    jitter.age();
    assertThat(jitter.ns()).isGreaterThan(calmNs).isLessThan(2 * calmNs);
    for (int i = 0; i < 5; i++) {
      jitter.age();
    }
    assertThat(jitter.ns() / MILLISECOND).isCloseTo(20, within(1.0));
  }

  private void alternate(int samples, long oneMs, long otherMs) {
    for (int i = 0; i < samples; i++) {
      jitter.sample((i % 2 == 0 ? oneMs : otherMs) * MILLISECOND);
    }
  }
}
