package dev.tactus.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The closed forms under the costs, against sums that are taken term by term. */
class ClosedFormsTest {
  @ParameterizedTest
  @ValueSource(doubles = {0, -1e-12, -2e-7, -1e-4, -0.5, 0.01})
  void aSeriesEqualsItsTermsOnEitherSideOfItsApproximation(double logRatio) {
    int terms = 40;
    double plain = 0;
    double weighted = 0;
    for (int i = 0; i < terms; i++) {
      plain += Math.exp(logRatio * i);
      weighted += (i + 1) * Math.exp(logRatio * i);
    }

    assertThat(GeometricSeries.partialSum(logRatio, terms))
        .isCloseTo(plain, withinPercentage(1e-8));
    assertThat(GeometricSeries.weightedSum(logRatio, terms))
        .isCloseTo(weighted, withinPercentage(1e-7));
  }

  @Test
  void anEstimateSpansTheNormalIntervalOfItsMean() {
    RunningStats tally = new RunningStats();
    tally.add(2);
    assertThat(tally.estimate().margin()).isInfinite();
    tally.add(8);

    // The standard error of 2 and 8 is 3.
    Estimate estimate = tally.estimate();
    assertThat(estimate.high()).isCloseTo(5 + 1.959964 * 3, within(1e-9));
    assertThat(estimate.low()).isZero();
    assertThat(new Estimate(5, 2).low()).isEqualTo(3);
  }
}
