package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.StrategyKind;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** δ under {@code auto}. */
class HeartbeatPeriodTest {
  private static final double CAP_MS = 2250;

  static Stream<FailureCase> grid() {
    return Stream.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED)
        .flatMap(
            prices ->
                Stream.of(0.0, 0.05, 0.3)
                    .flatMap(
                        loss ->
                            Stream.of(
                                new FailureCase(prices, loss, 10, 200),
                                new FailureCase(prices, loss, 300, 100),
                                new FailureCase(prices, loss, 7200, 100),
                                new FailureCase(prices, loss, 86_400, 5))));
  }

  static List<FailureCase> sample() {
    return List.of(
        new FailureCase(Prices.REALTIME, 0.05, 10, 200),
        new FailureCase(Prices.METERED, 0.3, 30, 100));
  }

  @ParameterizedTest
  @MethodSource("sample")
  void costsLittleMoreThanTheBestFixedPeriodInHindsight(FailureCase cell) {
    FailureCase.Run chosen = cell.run(0, HostPair.SEED);
    // The search ends where the heartbeats alone would cost more than the best so far.
    double least = Double.MAX_VALUE;
    double bestMs = 0;
    for (double periodMs = CAP_MS; chosen.upMs() / periodMs < least; periodMs /= 1.5) {
      double cost = cell.run((long) (periodMs * MILLISECOND), HostPair.SEED).cost();
      bestMs = cost < least ? periodMs : bestMs;
      least = Math.min(least, cost);
    }
    System.out.printf(
        "seed %d, %s: %.3f of the cost at %.0f ms; %s%n",
        HostPair.SEED, cell, chosen.cost() / least, bestMs, chosen);

    assertThat(chosen.cost()).isLessThanOrEqualTo(1.1 * least);
    assertThat(chosen.periodChanges()).isLessThanOrEqualTo(cell.failures());
  }

  /** Its short form is {@link #costsLittleMoreThanTheBestFixedPeriodInHindsight}. */
  @Tag("slow")
  @ParameterizedTest
  @MethodSource("grid")
  void doesSoAtEveryPriceLossAndRateOfFailures(FailureCase cell) {
    costsLittleMoreThanTheBestFixedPeriodInHindsight(cell);
  }

  @Test
  void learnsAFlappingLinkWithinAFewFailuresAfterADayOfCalmAndForgetsIt() {
    HostPair pair = HostPair.of("delay=10ms", Prices.BALANCED);
    pair.world().runFor(86_400 * SECOND);
    assertThat(periodMs(pair)).isEqualTo(CAP_MS);

    flap(pair, 3);
    assertThat(periodMs(pair)).isLessThan(300);
    assertThat(pair.report().bill().reason()).containsPattern("with a failure every \\d\\d s");
    long before = pair.b().to(pair.a()).datagrams();
    pair.world().runFor(2 * SECOND);
    assertThat(pair.b().to(pair.a()).datagrams() - before).isGreaterThanOrEqualTo(6);

    pair.world().runFor(4 * 3600 * SECOND);
    assertThat(periodMs(pair)).isCloseTo(CAP_MS, withinPercentage(5));
  }

  @Test
  void aDelayThatComesAndGoesDoesNotMoveIt() {
    HostPair pair = HostPair.of("delay=10ms", Prices.REALTIME);
    flap(pair, 4);
    double beforeMs = periodMs(pair);

    for (int i = 0; i < 10; i++) {
      pair.world().link(pair.a(), pair.b(), Faults.parse(i % 2 == 0 ? "delay=25ms" : "delay=10ms"));
      pair.world().runFor(SECOND);
      assertThat(periodMs(pair)).isBetween(beforeMs, 1.6 * beforeMs);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 7})
  void outagesOfAnyLengthLeaveMeteredHeartbeatsRare(int seconds) {
    HostPair pair = HostPair.of("delay=150ms,loss=8%", Prices.METERED);
    for (int i = 0; i < 10; i++) {
      pair.world().runFor(15 * SECOND);
      pair.world().partition(pair.a(), pair.b());
      pair.world().runFor(seconds * SECOND);
      pair.world().heal(pair.a(), pair.b());
    }
    pair.world().runFor(5 * SECOND);

    assertThat(periodMs(pair)).isGreaterThan(1000);
  }

  @Test
  void followsTheMostUrgentChannelInUse() {
    HostPair pair = HostPair.of("delay=10ms", Prices.METERED);
    flap(pair, 4);
    double meteredMs = periodMs(pair);

    pair.a().policy("c", new ChannelPolicy(Prices.REALTIME, StrategyKind.AUTO, true));
    pair.flow().steady(1);
    pair.world().runFor(3 * SECOND);

    assertThat(meteredMs).isGreaterThan(1000);
    assertThat(periodMs(pair)).isLessThan(150);
  }

  @Test
  void aChangeOfJitterAloneMovesThePeriodOfTheHeartbeatStrategy() {
    Prices prices = new Prices(1, 0, 0.05);
    HostPair pair =
        HostPair.of(
            "delay=50ms",
            HostPair.settings("a", prices, StrategyKind.HEARTBEAT, 0),
            HostPair.settings("b", prices, StrategyKind.HEARTBEAT, 0));
    pair.flow().steady(200);
    pair.world().runFor(120 * SECOND);
    double calmMs = periodMs(pair);

    pair.world().link(pair.a(), pair.b(), Faults.parse("delay=50ms,jitter=10ms"));
    pair.world().runFor(5 * SECOND);

    assertThat(periodMs(pair)).isGreaterThan(calmMs + 5);
  }

  private static void flap(HostPair pair, int times) {
    for (int i = 0; i < times; i++) {
      pair.world().runFor(3 * SECOND);
      pair.world().partition(pair.a(), pair.b());
      pair.world().runFor(6 * SECOND);
      pair.world().heal(pair.a(), pair.b());
      pair.world().runFor(3 * SECOND);
    }
  }

  private static double periodMs(HostPair pair) {
    return pair.report().link().requestedHeartbeatMs();
  }
}
