package dev.tactus.model;

import static dev.tactus.model.RoundSimulatorTest.assertAgrees;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.model.rounds.DatagramKind;
import dev.tactus.model.rounds.Initiator;
import dev.tactus.model.rounds.ProcessBehavior;
import dev.tactus.model.rounds.Responder;
import dev.tactus.model.rounds.RoundLink;
import dev.tactus.model.rounds.SingleInvocationRun;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One group of tests for each numbered result of the paper. */
class PaperTest {
  private static final double NEVER = Double.POSITIVE_INFINITY;
  private static final Prices PRICES = new Prices(1, 0, 0.1);
  private static final double[] ALPHAS = {0, 0.01, 0.5, 1};

  @Nested
  class Proposition31 {
    /**
     * With N·γ > 1, the mean of the sends up to a horizon grows by more each time that the horizon
     * is multiplied, so it has no limit. With N·γ < 1 the growth dies out.
     */
    @ParameterizedTest
    @CsvSource({"3, true", "1.2, false"})
    void slowAcksMeetS2ButNotS3(double base, boolean diverges) {
      var link = new RoundLink(1, 0.5, ModelSeeds.random());
      RunningStats waiting = new RunningStats();
      double addedEarly = 0;
      double addedLate = 0;
      for (int i = 0; i < 6000; i++) {
        ProcessBehavior sender = new Initiator(DatagramKind.MESSAGE, 1, false);
        SingleInvocationRun.Outcome run =
            new SingleInvocationRun(link, sender, 729, new SlowAcker(base), 729).play();
        waiting.add(run.waiting());
        addedEarly += Math.min(run.sends(), 27) - Math.min(run.sends(), 9);
        addedLate += Math.min(run.sends(), 729) - Math.min(run.sends(), 243);
      }

      assertAgrees(waiting.estimate(), 2);
      assertThat(addedLate > addedEarly).isEqualTo(diverges);
    }

    @Test
    void doingNothingMeetsS3ButNotS2() {
      var nothing = new Invocation(Protocol.TRIVIAL, conditions(0, 0), 1);
      double either = 0.02 + 0.01 - 0.02 * 0.01;

      assertThat(nothing.eventuallyDelivers()).isFalse();
      assertThat(nothing.hasFiniteCost(PRICES)).isTrue();
      assertThat(nothing.exact().cost(PRICES))
          .isCloseTo((1 - either) / either * 0.1, withinPercentage(1e-10));
    }
  }

  @Nested
  class Theorem32 {
    @Test
    void aProtocolWithoutHeartbeatsMeetsS2AndS3ExactlyWhenOneFateIsCertain() {
      for (double p : ALPHAS) {
        for (double q : ALPHAS) {
          boolean certain = p == 0 || p == 1 || q == 0 || q == 1;
          boolean someMeetsBoth =
              Stream.of(Protocol.SENDER, Protocol.RECEIVER)
                  .map(protocol -> new Invocation(protocol, conditions(p, q), 1))
                  .anyMatch(one -> one.eventuallyDelivers() && one.hasFiniteCost(PRICES));

          assertThat(someMeetsBoth).as("alphas %s and %s", p, q).isEqualTo(certain);
          assertThat(conditions(p, q).needsHeartbeats(PRICES)).isEqualTo(!certain);
          assertThat(new Invocation(Protocol.SENDER, conditions(p, q), 1).hasFiniteCost(PRICES))
              .isEqualTo(q == 1 || p == 0);
          assertThat(new Invocation(Protocol.RECEIVER, conditions(p, q), 1).hasFiniteCost(PRICES))
              .isEqualTo(p == 1 || q == 0);
        }
      }
    }

    @Test
    void withoutLossOneCopyIsEnough() {
      var doubtful = new Lifetime(0.5, 0.1);
      var lossless = new Conditions(4, 0, doubtful, doubtful);

      assertThat(lossless.needsHeartbeats(PRICES)).isFalse();
      assertThat(play(lossless, () -> new FewCopies(1)))
          .allMatch(run -> run.waiting() <= 4 && run.sends() <= 2);
    }
  }

  @Nested
  class Lemma33 {
    @Test
    void aSenderThatNeverStopsSometimesSendsForEver() {
      assertThat(play(conditions(0.5, 0.5), () -> new Initiator(DatagramKind.MESSAGE, 8, false)))
          .anyMatch(run -> run.sends() == NEVER)
          .noneMatch(run -> run.waiting() == NEVER);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3})
    void aSenderThatStopsSometimesLeavesTheReceiverWaitingForEver(int copies) {
      assertThat(play(conditions(0.5, 0.5), () -> new FewCopies(copies)))
          .anyMatch(run -> run.waiting() == NEVER)
          .noneMatch(run -> run.sends() == NEVER);
    }
  }

  @Nested
  class Proposition34 {
    @ParameterizedTest
    @CsvSource({"TRIVIAL, 3332.555570370, 0", "SENDER, 5, 12", "RECEIVER, 10, 9"})
    void statesThePapersValues(Protocol protocol, double waiting, double sends) {
      Expectation paper = new Invocation(protocol, small(1e-4, 0), 3).firstOrder().orElseThrow();

      assertThat(paper.waiting()).isCloseTo(waiting, within(1e-6));
      assertThat(paper.sends()).isCloseTo(sends, within(1e-9));
    }

    @ParameterizedTest
    @EnumSource(names = {"SENDER", "RECEIVER"})
    void itsErrorVanishesWithLossAndCrashes(Protocol protocol) {
      assertFirstOrder(protocol, 0);
    }

    @Test
    void saysNothingOfProcessesThatMayBeCorrect() {
      assertThat(new Invocation(Protocol.SENDER, conditions(0, 0.5), 3).firstOrder()).isEmpty();
    }
  }

  @Nested
  class Proposition35 {
    @Test
    void underASteepEnoughCostOnlyProtocolsThatDeliverAreFinite() {
      SplittableRandom random = ModelSeeds.random();
      int finite = 0;
      for (int i = 0; i < 2000; i++) {
        var drawn = conditions(ALPHAS[random.nextInt(4)], ALPHAS[random.nextInt(4)]);
        var link = new Conditions(4, random.nextInt(3) / 2.0, drawn.sender(), drawn.receiver());
        var invocation = new Invocation(Protocol.values()[random.nextInt(5)], link, 2);
        double base = 1 + random.nextDouble(0.001, 0.1);
        if (link.finiteExponentialCostImpliesDelivery(base)
            && Double.isFinite(invocation.exponentialCost(base))) {
          finite++;
          assertThat(invocation.eventuallyDelivers()).as("%s", invocation).isTrue();
        }
      }

      assertThat(finite).isGreaterThan(200);
    }

    @Test
    void theConditionIsTight() {
      var nothing = new Invocation(Protocol.TRIVIAL, conditions(0, 0), 1);
      double threshold = 1 / (0.98 * 0.99);

      assertThat(nothing.conditions().finiteExponentialCostImpliesDelivery(threshold - 1e-6))
          .isFalse();
      assertThat(nothing.exponentialCost(threshold - 1e-6)).isFinite();
      assertThat(nothing.conditions().finiteExponentialCostImpliesDelivery(threshold + 1e-6))
          .isTrue();
      assertThat(nothing.exponentialCost(threshold + 1e-6)).isInfinite();
    }

    @ParameterizedTest
    @CsvSource({"4, 0", "4, 0.5", "2.6, 1", "2.6, 0"})
    void theExpectedExponentialCostIsWhatRunsAverage(double delay, double alpha) {
      var process = new Lifetime(alpha, 0.05);
      var conditions = new Conditions(delay, 0.3, process, process);
      RunningStats cost = new RunningStats();
      play(conditions, () -> new Initiator(DatagramKind.MESSAGE, 3, false))
          .forEach(run -> cost.add(Math.pow(1.1, run.waiting())));

      assertAgrees(
          cost.estimate(), new Invocation(Protocol.SENDER, conditions, 3).exponentialCost(1.1));
    }

    @Test
    void theExpectationGrowsWithoutBoundAsTheBaseNearsItsLimit() {
      var invocation = new Invocation(Protocol.HEARTBEAT, conditions(0, 0.5), 3);
      double bound = 1 / (0.98 * Math.cbrt(1 - 0.7 * 0.7));

      assertThat(invocation.exponentialBound()).isCloseTo(bound, withinPercentage(1e-10));
      assertThat(invocation.exponentialCost(bound - 1e-9)).isFinite().isGreaterThan(1e7);
      assertThat(invocation.exponentialCost(bound + 1e-9)).isInfinite();
    }
  }

  @Nested
  class Theorem41 {
    @ParameterizedTest
    @EnumSource(names = {"HEARTBEAT", "RECEIVER_HEARTBEAT"})
    void heartbeatsMeetS2AndS3WhateverTheFates(Protocol protocol) {
      for (double p : ALPHAS) {
        for (double q : ALPHAS) {
          var invocation = new Invocation(protocol, conditions(p, q), 3);

          assertThat(invocation.hasFiniteCost(PRICES)).isTrue();
          assertThat(invocation.eventuallyDelivers()).isTrue();
        }
      }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5, 1})
    void theCostTendsToARoundTripAndTwoDatagramsPerHeartbeatInIt(double alpha) {
      assertThat(new Invocation(Protocol.HEARTBEAT, small(1e-4, alpha), 3).firstOrder())
          .contains(new Expectation(10, 8));
      assertFirstOrder(Protocol.HEARTBEAT, alpha);
    }
  }

  @Nested
  class Theorem51 {
    @ParameterizedTest
    @CsvSource({"0, 0, 1e-4", "0, 0, 1e-3", "0.5, 0.3, 1e-4", "1, 0, 1e-4", "1, 1, 1e-4"})
    void wholeRunsCostWhatItSays(double alphaP, double alphaQ, double betaP) {
      var conditions =
          new Conditions(2, 0.1, new Lifetime(alphaP, betaP), new Lifetime(alphaQ, 1e-4));
      var situation = new Situation(conditions, 0.05, PRICES);

      Estimate played =
          new RoundSimulator(situation, 5, 2000, ModelSeeds.seed()).averageCost().orElseThrow();

      assertAgrees(played, new AverageCost(situation).at(5));
      assertThat(played.margin()).isLessThan(0.03 * played.mean());
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1.0000001, 3, 10, 0.1, 1000})
    void lambdaIsTheShareOfTimeThatBothAreUp(double ratio) {
      var conditions = new Conditions(2, 0, new Lifetime(0, 1e-12), new Lifetime(0, ratio * 1e-12));
      var link = new RoundLink(2, 0, ModelSeeds.random());
      RunningStats share = new RunningStats();
      for (int i = 0; i < 100_000; i++) {
        double p = link.crashTime(0, 1e-12);
        double q = link.crashTime(0, ratio * 1e-12);
        share.add(2 * Math.min(p, q) / (p + q));
      }

      double lambda = new AverageCost(new Situation(conditions, 0.1, PRICES)).lambda();

      assertThat(lambda).isStrictlyBetween(0.0, 1.0);
      assertAgrees(share.estimate(), lambda);
    }

    @Test
    void frequentCrashesAreExactToo() {
      SplittableRandom random = ModelSeeds.random();
      for (int i = 0; i < 12; i++) {
        Situation situation = shortLived(random);
        long period = random.nextLong(1, 12);

        assertAgrees(
            new RoundSimulator(situation, period, 20_000, random.nextLong())
                .averageCost()
                .orElseThrow(),
            new AverageCost(situation).at(period));
      }
    }

    @Test
    void withoutLossAndWithRareCrashesThePapersFormulaIsTheWholeCost() {
      var conditions = new Conditions(10, 0, new Lifetime(0.5, 1e-12), new Lifetime(0.5, 1e-11));
      var cost = new AverageCost(new Situation(conditions, 0.01, PRICES));
      double lambda = 20.0 / 81 * Math.log(121.0 / 40);
      double theorem = (0.25 * lambda + 0.25) * (2 * 3 + (10 + 3) * 0.1) + 1 / 0.07;

      assertThat(cost.firstOrder(7)).isCloseTo(theorem, within(1e-12));
      assertThat(cost.at(7)).isCloseTo(theorem, within(1e-7));
    }

    @Test
    void rareCrashesLengthenTheBestPeriod() {
      var process = new Lifetime(0, 1e-12);
      var situation = new Situation(new Conditions(10, 0, process, process), 0.01, PRICES);

      assertThat(situation.bestPeriod()).isEqualTo(45);
      assertThat(new AverageCost(situation).bestPeriod()).isEqualTo(63);
    }

    @Test
    void noPeriodBeatsTheOneFoundForFrequentCrashes() {
      SplittableRandom random = ModelSeeds.random();
      for (int i = 0; i < 25; i++) {
        var cost = new AverageCost(shortLived(random));
        double least = cost.at(cost.bestPeriod());
        for (int period = 1; period < 80; period++) {
          assertThat(cost.at(period)).as("%s", cost).isGreaterThan(least * (1 - 1e-8));
        }
      }
    }

    private static Situation shortLived(SplittableRandom random) {
      var conditions =
          new Conditions(
              random.nextDouble(8),
              random.nextDouble(0.3),
              new Lifetime(0, random.nextDouble(0.02, 0.1)),
              new Lifetime(0, random.nextDouble(0.02, 0.1)));
      double sendRate = Math.pow(10, random.nextDouble(-2, 0.4));
      return new Situation(conditions, sendRate, new Prices(1, 0, random.nextDouble(0.1, 5)));
    }
  }

  private static Conditions conditions(double alphaP, double alphaQ) {
    return new Conditions(4, 0.3, new Lifetime(alphaP, 0.02), new Lifetime(alphaQ, 0.01));
  }

  private static Conditions small(double epsilon, double alpha) {
    return new Conditions(
        5, epsilon, new Lifetime(alpha, epsilon), new Lifetime(alpha, 2 * epsilon));
  }

  /** The error is O(ε): a hundredth of the ε leaves a hundredth of the error. */
  private static void assertFirstOrder(Protocol protocol, double alpha) {
    assertThat(error(protocol, 1e-5, alpha)).isBetween(1e-7, 1e-2);
    assertThat(error(protocol, 1e-7, alpha))
        .isCloseTo(error(protocol, 1e-5, alpha) / 100, withinPercentage(1));
  }

  private static double error(Protocol protocol, double epsilon, double alpha) {
    var invocation = new Invocation(protocol, small(epsilon, alpha), 3);
    Expectation paper = invocation.firstOrder().orElseThrow();
    Expectation exact = invocation.exact();
    return Math.abs(paper.waiting() - exact.waiting()) + Math.abs(paper.sends() - exact.sends());
  }

  private static List<SingleInvocationRun.Outcome> play(
      Conditions conditions, Supplier<ProcessBehavior> sender) {
    var link = new RoundLink(conditions.delay(), conditions.lossRate(), ModelSeeds.random());
    List<SingleInvocationRun.Outcome> runs = new ArrayList<>();
    for (int i = 0; i < 20_000; i++) {
      double p =
          link.crashTime(conditions.sender().neverCrashes(), conditions.sender().crashRate());
      double q =
          link.crashTime(conditions.receiver().neverCrashes(), conditions.receiver().crashRate());
      runs.add(
          new SingleInvocationRun(
                  link, sender.get(), p, new Responder(DatagramKind.ACK, 1, false), q)
              .play());
    }
    return runs;
  }

  /** The receiver of the proof of Proposition 3.1: its k-th ack leaves N^k rounds late. */
  private static final class SlowAcker implements ProcessBehavior {
    private final double base;
    private int received;

    SlowAcker(double base) {
      this.base = base;
    }

    @Override
    public void start(Context context) {}

    @Override
    public void receive(DatagramKind datagram, Context context) {
      context.sendAfter(Math.pow(base, ++received), DatagramKind.ACK);
    }
  }

  /** A sender that stops after so many copies, answered or not. */
  private record FewCopies(int copies) implements ProcessBehavior {
    @Override
    public void start(Context context) {
      for (int i = 0; i < copies; i++) {
        context.sendAfter(i, DatagramKind.MESSAGE);
      }
    }

    @Override
    public void receive(DatagramKind datagram, Context context) {}
  }
}
