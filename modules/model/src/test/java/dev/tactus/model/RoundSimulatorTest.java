package dev.tactus.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RoundSimulatorTest {
  private static final Prices PRICES = new Prices(1, 0, 0.1);

  /** Five standard errors, so that no seed fails by chance. */
  static void assertAgrees(Estimate simulated, double exact) {
    if (Double.isInfinite(exact)) {
      assertThat(simulated.mean()).isInfinite();
    } else {
      assertThat(simulated.mean()).isCloseTo(exact, within(2.6 * simulated.margin() + 1e-9));
    }
  }

  @ParameterizedTest
  @EnumSource
  void agreesWithTheExactValuesOnRandomConditions(Protocol protocol) {
    SplittableRandom random = ModelSeeds.random();
    for (int i = 0; i < 30; i++) {
      double delay = i % 2 == 0 ? random.nextInt(13) / 2.0 : random.nextDouble(6);
      var conditions =
          new Conditions(delay, random.nextDouble(0.05, 0.5), lifetime(random), lifetime(random));
      var situation = new Situation(conditions, 0.1, PRICES);
      long period = random.nextLong(1, 9);
      Expectation exact = new Invocation(protocol, conditions, period).exact();

      var simulated =
          new RoundSimulator(situation, period, 8000, random.nextLong()).single(protocol);

      assertAgrees(simulated.waiting(), exact.waiting());
      assertAgrees(simulated.sends(), exact.sends());
      assertAgrees(simulated.cost(), exact.cost(PRICES));
    }
  }

  @ParameterizedTest
  @EnumSource
  void endsOnALinkThatLosesEverything(Protocol protocol) {
    var conditions = new Conditions(3, 1, new Lifetime(0, 1e-9), Lifetime.FOREVER);
    Expectation exact = new Invocation(protocol, conditions, 2).exact();

    var simulated =
        new RoundSimulator(new Situation(conditions, 1, PRICES), 2, 5000, ModelSeeds.seed())
            .single(protocol);

    assertAgrees(simulated.waiting(), exact.waiting());
    assertAgrees(simulated.sends(), exact.sends());
  }

  @ParameterizedTest
  @CsvSource({
    "10, 0.2, 0.01, 31",
    "50, 0.05, 0.2, 14",
    "10.3, 0.1, 2.5, 20",
    "10.3, 0.1, 1.1, 20",
    "4, 0.3, 1e-7, 8"
  })
  void agreesWithTheLongRunCost(double delay, double loss, double sendRate, long period) {
    var situation = new Situation(new Conditions(delay, loss), sendRate, PRICES);

    Estimate simulated =
        new RoundSimulator(situation, period, 100_000, ModelSeeds.seed())
            .costWhileUp()
            .orElseThrow();

    assertAgrees(simulated, situation.whileUp().at(period));
    assertThat(simulated.margin()).isLessThan(0.02 * simulated.mean());
  }

  @Test
  void itsIntervalsHoldTheTruthNineteenTimesInTwenty() {
    SplittableRandom random = ModelSeeds.random();
    var situation = new Situation(new Conditions(3, 0.3), 0.1, PRICES);
    double truth = situation.cost(Protocol.SENDER, 7);
    int held = 0;
    for (int i = 0; i < 600; i++) {
      Estimate cost =
          new RoundSimulator(situation, 7, 400, random.nextLong()).single(Protocol.SENDER).cost();
      held += cost.low() <= truth && truth <= cost.high() ? 1 : 0;
    }

    assertThat(held).isBetween(545, 590);
  }

  @Test
  void theSeedPicksTheRuns() {
    var situation = new Situation(new Conditions(3, 0.3), 0.1, PRICES);

    assertThat(new RoundSimulator(situation, 7, 100, 1).single(Protocol.HEARTBEAT))
        .isEqualTo(new RoundSimulator(situation, 7, 100, 1).single(Protocol.HEARTBEAT))
        .isNotEqualTo(new RoundSimulator(situation, 7, 100, 2).single(Protocol.HEARTBEAT));
  }

  @Test
  void refusesARoundTripOfTooManyPeriods() {
    var situation = new Situation(new Conditions(120_000, 0), 0.1, PRICES);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> new RoundSimulator(situation, 2, 1, 1))
        .withMessageContaining("spans 120000 periods");
  }

  @Test
  void refusesAJobPastItsLimitBeforeItStarts() {
    var situation = new Situation(new Conditions(3, 0.9999), 0.1, PRICES);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> new RoundSimulator(situation, 7, 1000, 1))
        .withMessageContaining("limit of 100000000 tries");
  }

  @Test
  void leavesOutWholeRunsThatWouldLastForYears() {
    var rare = new Lifetime(0, 1e-12);
    var situation = new Situation(new Conditions(3, 0.1, rare, rare), 0.1, PRICES);

    assertThat(new RoundSimulator(situation, 7, 1000, 1).averageCost()).isEmpty();
  }

  private static Lifetime lifetime(SplittableRandom random) {
    return new Lifetime(random.nextInt(3) / 2.0, random.nextDouble(0.02, 0.1));
  }
}
