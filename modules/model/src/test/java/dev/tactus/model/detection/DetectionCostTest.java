package dev.tactus.model.detection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DetectionCostTest {
  private static final long SEED = Long.getLong("tactus.seed", 1);
  private static final DetectionSearch.Bounds BOUNDS = new DetectionSearch.Bounds(10, 2250, 5000);
  private static final double ONE_WAY = 20;

  /** Each of the formula's terms is most of the cost in some row. */
  @ParameterizedTest
  @CsvSource({
    // period, grace, pings, loss, c-wait, mean life
    "2250, 2750, 32, 0,    0.01, 1e6",
    "2250, 2750, 32, 0.3,  0.01, 1e6",
    "1000,  600, 20, 0.05, 1,    1e5",
    "  50,  400, 10, 0.3,  10,   1e4",
    "  50,  400, 10, 0.3,  0.01, 1e5",
    " 500,  400,  4, 0.3,  0.01, 1e6"
  })
  void agreesWithASimulatedWatch(
      double period, double grace, int pings, double loss, double waitPrice, double meanLife) {
    double falsePrice = 5000;
    System.out.println("seed " + SEED);
    SplittableRandom random = new SplittableRandom(SEED);
    double spacing = (grace * 7 / 8 - 2 * ONE_WAY) / pings;
    var schedule =
        new WatchSimulator.Schedule(period, period + grace / 8, spacing, pings, period + grace);
    WatchSimulator watch = new WatchSimulator(schedule, ONE_WAY, loss, random);
    double time = 0;
    long lives = 0;
    for (; time < 500_000 * period; lives++) {
      double life = meanLife * random.nextExponential();
      watch.runOneLife(life);
      time += life;
    }
    double billed =
        watch.datagrams + waitPrice * watch.unnoticed + falsePrice * watch.falseSuspicions;

    DetectionCost cost = new DetectionCost(1, waitPrice, falsePrice, lives / time, 0, link(loss));

    assertThat(cost.at(new DetectionPlan(period, grace, pings)))
        .isCloseTo(billed / time, withinPercentage(10));
  }

  @Test
  void withoutLossTheBestPlanIsThatOfCalculus() {
    double stalls = Math.pow(250, 4) / 3.6e6;
    DetectionCost cost = new DetectionCost(1, 10, 50_000, 1e-5, stalls, link(0));

    DetectionPlan plan = DetectionSearch.choose(cost, BOUNDS, BOUNDS.mostPatient());

    assertThat(plan.period()).isCloseTo(Math.sqrt(2 / (1e-5 * 10)), withinPercentage(15));
    assertThat(plan.grace())
        .isCloseTo(Math.pow(4 * stalls * 50_000 / (1e-5 * 10), 0.2), withinPercentage(15));
  }

  @Test
  void moreLossNeedsMorePings() {
    assertThat(choose(0.3, 1e-6, BOUNDS.mostPatient()).pings())
        .isGreaterThan(2 * choose(0.02, 1e-6, BOUNDS.mostPatient()).pings());
  }

  @Test
  void aSmallChangeInTheRateOfFailuresKeepsThePeriod() {
    DetectionPlan present = choose(0.05, 1e-5, BOUNDS.mostPatient());

    assertThat(choose(0.05, 1.4e-5, present).period()).isEqualTo(present.period());
    assertThat(choose(0.05, 1e-4, present).period()).isLessThan(present.period() / 2);
  }

  @Test
  void theSearchComesNearTheBestOfAllPlans() {
    System.out.println("seed " + SEED);
    SplittableRandom random = new SplittableRandom(SEED);
    DetectionPlan plan = BOUNDS.mostPatient();
    for (int i = 0; i < 30; i++) {
      DetectionCost cost = cost(0.3 * random.nextDouble(), Math.pow(10, random.nextDouble(-8, -4)));
      plan = DetectionSearch.choose(cost, BOUNDS, plan);
      double least = Double.MAX_VALUE;
      for (double period = 2250; period > 10; period /= 1.2) {
        for (double grace = 5000 - period; grace > 100; grace /= 1.2) {
          for (int pings = 4; pings <= 32; pings += 4) {
            least = Math.min(least, cost.at(new DetectionPlan(period, grace, pings)));
          }
        }
      }

      assertThat(plan.period() + plan.grace()).isLessThanOrEqualTo(5000.001);
      assertThat(cost.at(plan)).as("%s, %s", cost, plan).isLessThan(1.05 * least);
    }
  }

  private static DetectionPlan choose(double loss, double failureRate, DetectionPlan present) {
    return DetectionSearch.choose(cost(loss, failureRate), BOUNDS, present);
  }

  private static DetectionCost cost(double loss, double failureRate) {
    return new DetectionCost(1, 1, 6000, failureRate, Math.pow(250, 4) / 3.6e6, link(loss));
  }

  private static DetectionCost.Link link(double loss) {
    return new DetectionCost.Link(2 * ONE_WAY, 1, loss, loss, 1 - (1 - loss) * (1 - loss));
  }
}
