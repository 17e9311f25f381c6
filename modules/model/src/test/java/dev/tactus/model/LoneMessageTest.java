package dev.tactus.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.aggregator.ArgumentsAccessor;
import org.junit.jupiter.params.provider.CsvFileSource;

class LoneMessageTest {
  @ParameterizedTest
  @CsvFileSource(resources = "/model-repeated.csv", numLinesToSkip = 1)
  void givesTheReferenceFloor(ArgumentsAccessor row) {
    Prices prices = new Prices(row.getDouble(3), 0, row.getDouble(4));

    assertThat(LoneMessage.floor(row.getDouble(0), row.getDouble(1), prices))
        .isCloseTo(row.getDouble(7), withinPercentage(1e-6));
  }

  @Test
  void equalsASearchOfAllSchedules() {
    SplittableRandom random = ModelSeeds.random();
    for (int i = 0; i < 100; i++) {
      double delay = random.nextDouble(300);
      double loss = random.nextDouble(0.7);
      double waitPrice = Math.pow(10, random.nextDouble(-3, 2));

      assertThat(LoneMessage.floor(delay, loss, new Prices(1, 0, waitPrice)))
          .isCloseTo(search(delay, loss, waitPrice), withinPercentage(1e-7));
    }
  }

  @Test
  void refusesALossRatePastItsLimit() {
    assertThat(LoneMessage.floor(10, LoneMessage.MAX_LOSS_RATE, Prices.REALTIME)).isFinite();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> LoneMessage.floor(10, 0.99999, Prices.REALTIME))
        .withMessageContaining("at most 0.9999");
  }

  private static double search(double delay, double loss, double waitPrice) {
    double[] toPay = new double[301];
    for (int sent = 299; sent >= 0; sent--) {
      double copy = (2 - loss) * Math.pow(1 - (1 - loss) * (1 - loss), sent);
      toPay[sent] = Double.POSITIVE_INFINITY;
      for (int total = sent + 1; total <= 300; total++) {
        double step = copy * (total - sent) + waitPrice * 2 * delay * Math.pow(loss, total);
        toPay[sent] = Math.min(toPay[sent], step + toPay[total]);
      }
    }
    return waitPrice * delay + toPay[0];
  }
}
