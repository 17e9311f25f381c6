package dev.tactus.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.aggregator.ArgumentsAccessor;
import org.junit.jupiter.params.provider.CsvFileSource;

class HeartbeatCostTest {
  @ParameterizedTest
  @CsvFileSource(resources = "/model-repeated.csv", numLinesToSkip = 1)
  void findsTheReferencePeriodAndCost(ArgumentsAccessor row) {
    Prices prices = new Prices(row.getDouble(3), 0, row.getDouble(4));
    var cost = new HeartbeatCost(row.getDouble(0), row.getDouble(1), row.getDouble(2), prices);

    assertThat(cost.bestPeriod(1, Long.MAX_VALUE)).isEqualTo(row.getLong(5));
    assertThat(cost.at(row.getLong(5))).isCloseTo(row.getDouble(6), withinPercentage(1e-6));
  }

  @Test
  void noPeriodInRangeBeatsTheBest() {
    SplittableRandom random = ModelSeeds.random();
    for (int i = 0; i < 2000; i++) {
      var cost =
          new HeartbeatCost(
              Math.pow(10, random.nextDouble(-2, 2.7)),
              random.nextDouble(0.6),
              Math.pow(10, random.nextDouble(-4, 1)),
              new Prices(1, 0, Math.pow(10, random.nextDouble(-3, 2))));
      long shortest = random.nextLong(1, 20);
      long longest = shortest + random.nextLong(1200);
      double least =
          LongStream.rangeClosed(shortest, longest).mapToDouble(cost::at).min().orElseThrow();

      long best = cost.bestPeriod(shortest, longest);

      assertThat(best).isBetween(shortest, longest);
      assertThat(cost.at(best)).as("%s", cost).isEqualTo(least);
    }
  }

  @Test
  void anIdleSenderAsksForTheLongestPeriodAndFreeDatagramsForTheShortest() {
    assertThat(new HeartbeatCost(10, 0.1, 0, Prices.BALANCED).bestPeriod(2, 500)).isEqualTo(500);
    assertThat(new HeartbeatCost(10, 0.1, 1, new Prices(0, 0, 1)).bestPeriod(2, 500)).isEqualTo(2);
  }

  @Test
  void refusesALossRateAboveOne() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new HeartbeatCost(10, 1.5, 1, Prices.BALANCED))
        .withMessageContainingAll("gamma", "1.5");
  }
}
