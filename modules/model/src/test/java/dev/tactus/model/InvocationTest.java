package dev.tactus.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.aggregator.ArgumentsAccessor;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.EnumSource;

class InvocationTest {
  private static final MathContext PRECISE = new MathContext(80);

  @ParameterizedTest
  @CsvFileSource(resources = "/model-single.csv", numLinesToSkip = 1)
  void givesTheReferenceValues(ArgumentsAccessor row) {
    Protocol protocol =
        Protocol.valueOf(row.getString(0).toUpperCase(Locale.ROOT).replace('-', '_'));
    var conditions =
        new Conditions(
            row.getDouble(1),
            row.getDouble(2),
            new Lifetime(row.getDouble(3), row.getDouble(5)),
            new Lifetime(row.getDouble(4), row.getDouble(6)));

    Expectation exact = new Invocation(protocol, conditions, row.getLong(7)).exact();

    assertReference(exact.waiting(), row.getString(8));
    assertReference(exact.sends(), row.getString(9));
  }

  @Test
  void keepsItsDigitsWhenCrashesAreAsRareAsOnARealServer() {
    var conditions = new Conditions(5, 0.1, new Lifetime(0, 1e-12), new Lifetime(0, 3e-12));
    BigDecimal p = BigDecimal.ONE.subtract(new BigDecimal("1e-12"));
    BigDecimal q = BigDecimal.ONE.subtract(new BigDecimal("3e-12"));
    BigDecimal both = p.multiply(q);

    assertThat(new Invocation(Protocol.TRIVIAL, conditions, 3).exact().waiting())
        .isCloseTo(
            both.divide(BigDecimal.ONE.subtract(both), PRECISE).doubleValue(),
            withinPercentage(1e-11));
    assertThat(new Invocation(Protocol.SENDER, conditions, 3).exact().sends())
        .isCloseTo(senderSendsTryByTry(p, q).doubleValue(), withinPercentage(1e-11));
  }

  /** Sums 200 tries in 80 digits, at τ = 5, δ = 3 and γ = 0.1; by then only p's crash ends it. */
  private static BigDecimal senderSendsTryByTry(BigDecimal p, BigDecimal q) {
    BigDecimal unacked = BigDecimal.ONE;
    BigDecimal allFailed = BigDecimal.ONE;
    BigDecimal total = BigDecimal.ZERO;
    for (int k = 0; k < 200; k++) {
      if (k >= 4) {
        BigDecimal acked = new BigDecimal("0.81").multiply(q.pow(3 * (k - 4) + 6, PRECISE));
        unacked = unacked.subtract(allFailed.multiply(acked), PRECISE);
        allFailed = allFailed.multiply(new BigDecimal("0.19"), PRECISE);
      }
      BigDecimal ack =
          new BigDecimal("0.9").multiply(q.pow(3 * k + 6, PRECISE)).multiply(allFailed);
      total = total.add(p.pow(3 * k + 1, PRECISE).multiply(unacked.add(ack)), PRECISE);
    }
    BigDecimal left = p.pow(601, PRECISE).divide(BigDecimal.ONE.subtract(p.pow(3)), PRECISE);
    return total.add(unacked.multiply(left));
  }

  @ParameterizedTest
  @EnumSource
  void givesANumberAtEveryCornerOfItsInputs(Protocol protocol) {
    SplittableRandom random = ModelSeeds.random();
    List<Double> chances = List.of(0.0, 1e-30, 1e-12, 0.5, 1 - 1e-12, 1.0);
    List<Double> delays = List.of(0.0, 0.01, 1.0, 7.5, Conditions.MAX_DELAY);
    List<Long> periods = List.of(1L, 7L, Invocation.MAX_PERIOD);
    for (int i = 0; i < 20_000; i++) {
      var conditions =
          new Conditions(
              pick(random, delays),
              pick(random, chances),
              new Lifetime(pick(random, chances), pick(random, chances)),
              new Lifetime(pick(random, chances), pick(random, chances)));
      var invocation = new Invocation(protocol, conditions, pick(random, periods));

      Expectation exact = invocation.exact();

      assertThat(exact.waiting() >= 0 && exact.sends() >= 0 && invocation.exponentialCost(2) >= 1)
          .as("%s gives %s", invocation, exact)
          .isTrue();
    }
  }

  @Test
  void aFreeResourceCostsNothingInAnyAmount() {
    var doingNothing = new Invocation(Protocol.TRIVIAL, new Conditions(5, 0.1), 3);

    assertThat(doingNothing.exact().cost(new Prices(1, 0, 0))).isZero();
    assertThat(doingNothing.exact().cost(Prices.METERED)).isInfinite();
  }

  @Test
  void refusesInputsOutOfRangeByName() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Conditions(-1, 0))
        .withMessageContainingAll("tau", "-1");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Lifetime(Double.NaN, 0))
        .withMessageContaining("alpha");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Invocation(Protocol.SENDER, new Conditions(1, 0), 0))
        .withMessageContaining("delta");
  }

  private static <T> T pick(SplittableRandom random, List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  private static void assertReference(double actual, String expected) {
    if (expected.equals("infinite")) {
      assertThat(actual).isEqualTo(Double.POSITIVE_INFINITY);
    } else {
      assertThat(actual).isCloseTo(Double.parseDouble(expected), withinPercentage(1e-6));
    }
  }
}
