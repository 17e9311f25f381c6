package dev.tactus.protocol.heartbeat;

import static dev.tactus.protocol.api.Time.SECOND;
import static dev.tactus.protocol.heartbeat.FailureRateEstimator.PRIOR_PER_MS;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FailureRateEstimatorTest {
  private static final long DAY_NS = 86_400 * SECOND;

  private final FailureRateEstimator failures = new FailureRateEstimator();

  @Test
  void oneFailureLeavesThePrior() {
    failures.onFailure(SECOND);

    assertThat(failures.perMs(2 * SECOND)).isEqualTo(PRIOR_PER_MS);
  }

  @Test
  void aFewCloseFailuresOutweighManyRareOnes() {
    for (int day = 0; day < 30; day++) {
      failures.onFailure(day * DAY_NS);
    }
    for (int i = 0; i < 4; i++) {
      failures.onFailure(30 * DAY_NS + i * 10 * SECOND);
    }

    assertThat(failures.perMs(30 * DAY_NS + 35 * SECOND)).isBetween(0.5e-4, 1e-4);
  }

  @Test
  void aCalmBringsThePriorBack() {
    for (int i = 0; i < 100; i++) {
      failures.onFailure(i * 10 * SECOND);
    }

    assertThat(failures.perMs(4600 * SECOND)).isLessThan(1e-6);
    assertThat(failures.perMs(4 * DAY_NS)).isEqualTo(PRIOR_PER_MS);
  }
}
