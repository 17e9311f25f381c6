package dev.tactus.protocol.cost;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;

class WorkloadEstimatorTest {
  private final WorkloadEstimator workload = new WorkloadEstimator();
  private long nowNs;

  @Test
  void thereIsNoRateBeforeTheFirstSend() {
    workload.update(SECOND);
    assertThat(workload.rate()).isZero();
  }

  @Test
  void aSteadyLoadGivesItsRateAndSize() {
    send(10_000, 5, 64);
    assertThat(workload.rate()).isCloseTo(0.2, withinPercentage(3));
    assertThat(workload.meanBytes()).isCloseTo(64, within(0.01));
    assertThat(workload.standardError()).isLessThan(0.06);
  }

  @Test
  void aSuddenRiseIsFollowedWithinAFewUpdates() {
    send(10_000, 100, 64);
    send(300, 1, 900);
    assertThat(workload.rate()).isCloseTo(1, withinPercentage(30));
    assertThat(workload.meanBytes()).isCloseTo(900, withinPercentage(5));
  }

  @Test
  void aSilenceLowersTheRateAtOnce() {
    send(10_000, 1, 64);
    workload.update(nowNs + SECOND);
    assertThat(workload.rate()).isLessThan(0.01);
  }

  /** Updates the estimate ten times a second, as the tuner does. */
  private void send(int forMs, int gapMs, int bytes) {
    for (int ms = 1; ms <= forMs; ms++) {
      nowNs += MILLISECOND;
      if (ms % gapMs == 0) {
        workload.onSend(nowNs, 1, bytes);
      }
      if (ms % 100 == 0) {
        workload.update(nowNs);
      }
    }
  }
}
