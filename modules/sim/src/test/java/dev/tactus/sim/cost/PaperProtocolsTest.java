package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.StrategyKind.AUTO;
import static dev.tactus.protocol.api.StrategyKind.HEARTBEAT;
import static dev.tactus.protocol.api.StrategyKind.RECEIVER;
import static dev.tactus.protocol.api.StrategyKind.SENDER;
import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.model.HeartbeatCost;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.sim.world.CostMeter;
import dev.tactus.sim.world.TrackedMessage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The paper's four protocols, in the real stack. */
class PaperProtocolsTest {
  private static final Prices PRICES = new Prices(1, 0, 0.1);

  @ParameterizedTest
  @CsvSource({
    "HEARTBEAT, 7", "HEARTBEAT, 50", "SENDER, 7", "SENDER, 50",
    "RECEIVER, 7", "RECEIVER, 50", "RECEIVER_HEARTBEAT, 7", "RECEIVER_HEARTBEAT, 50"
  })
  void costsWhatItsFormulaSays(StrategyKind strategy, int periodMs) {
    HostPair pair = pair("delay=10ms,loss=10%", strategy, periodMs);
    pair.flow().poisson(2);

    double cost = pair.measureAfter(100, 600).costPerMessage(PRICES);

    assertThat(pair.report().bill().plannedCostPerMessage()).isCloseTo(cost, withinPercentage(15));
  }

  @Test
  void figureOneSendsOnEachHeartbeatUntilTheAckComes() {
    HostPair pair = pair("delay=10ms", HEARTBEAT, 3);
    pair.flow().send();
    pair.world().runFor(SECOND);
    long before = copiesSent(pair);

    pair.flow().send();
    pair.world().runFor(SECOND);

    // Theorem 4.1: ⌈2τ/δ⌉ copies.
    assertThat(copiesSent(pair) - before).isEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.003, 0.3})
  void tunesThePeriodToNearItsBestAndThePeerBeatsAtIt(double perWaitMs) {
    Prices prices = new Prices(1, 0, perWaitMs);
    HostPair pair =
        HostPair.of(
            "delay=10ms,loss=5%",
            HostPair.settings("a", prices, HEARTBEAT, 0), HostPair.settings("b", prices, AUTO, 0));
    pair.flow().poisson(5);
    pair.world().runFor(15 * SECOND);

    double periodMs = pair.report().link().requestedHeartbeatMs();
    HeartbeatCost truth = new HeartbeatCost(10, 0.05, 0.005, prices);
    assertThat(truth.at(periodMs)).isLessThan(1.1 * truth.at(truth.bestPeriod(1, 10_000)));
    assertThat(pair.b().report(pair.a()).link().heartbeatPeriodMs()).isEqualTo(periodMs);
  }

  @ParameterizedTest
  @CsvSource({
    "SENDER, true, false",
    "RECEIVER, false, true",
    "HEARTBEAT, false, false",
    "RECEIVER_HEARTBEAT, false, false"
  })
  void onlyTheProtocolsWithoutHeartbeatsRepeatIntoSilence(
      StrategyKind strategy, boolean senderRepeats, boolean receiverRepeats) {
    HostPair pair = pair("delay=10ms", strategy, 50);
    pair.flow().send();
    pair.world().runFor(SECOND);
    pair.world().partition(pair.a(), pair.b());
    TrackedMessage message = pair.flow().send();
    pair.world().runFor(20 * SECOND);
    long out = pair.a().to(pair.b()).datagrams();
    long back = pair.b().to(pair.a()).datagrams();
    pair.world().runFor(10 * SECOND);

    assertRate(pair.a().to(pair.b()).datagrams() - out, senderRepeats);
    assertRate(pair.b().to(pair.a()).datagrams() - back, receiverRepeats);
    pair.world().heal(pair.a(), pair.b());
    pair.world().settle(5 * SECOND);
    assertThat(message.succeeded()).isTrue();
  }

  @Test
  void aReceiverDrivenMessageWaitsUntilItIsWanted() {
    HostPair pair = pair("delay=10ms", RECEIVER, 20);
    pair.b().demand(false);
    TrackedMessage message = pair.flow().send();
    pair.world().runFor(10 * SECOND);
    assertThat(copiesSent(pair)).isZero();

    pair.b().demand(true);
    pair.world().settle(SECOND);
    assertThat(message.succeeded()).isTrue();
  }

  @Test
  void aSenderLeftToAutoFollowsAReceiverThatWantsToDrive() {
    HostPair pair =
        HostPair.of(
            "delay=10ms",
            HostPair.settings("a", PRICES, AUTO, 0),
            HostPair.settings("b", PRICES, RECEIVER, 0));
    pair.flow().poisson(5);

    assertThat(pair.measureAfter(5, 5).missing()).isZero();
    assertThat(pair.plan()).startsWith("the peer requests messages");
  }

  @Test
  void twoNamedStrategiesEachGovernTheirOwnDirection() {
    HostPair pair =
        HostPair.of(
            "delay=10ms",
            HostPair.settings("a", PRICES, SENDER, 0),
            HostPair.settings("b", PRICES, RECEIVER, 0));
    pair.flow().poisson(5);
    pair.world().runFor(SECOND);
    pair.b().flow(pair.a(), "back").poisson(5);
    CostMeter back = pair.world().meter(pair.b(), pair.a());

    assertThat(pair.measureAfter(5, 5).meanWaitMs()).isCloseTo(10, withinPercentage(1));
    assertThat(back.read().meanWaitMs()).isGreaterThan(15);
    assertThat(pair.plan()).startsWith("messages are repeated");
    assertThat(pair.b().report(pair.a()).bill().reason()).contains("the peer requests messages");
  }

  /** In ten seconds, a period of 50 ms makes 200 datagrams, and probes at most 10. */
  private static void assertRate(long datagrams, boolean repeats) {
    assertThat(datagrams).isBetween(repeats ? 195L : 0L, repeats ? 210L : 10L);
  }

  private static long copiesSent(HostPair pair) {
    var datagrams = pair.report().traffic().datagrams();
    return datagrams.get(Purpose.FIRST_SEND) + datagrams.get(Purpose.REPEAT);
  }

  private static HostPair pair(String faults, StrategyKind strategy, int periodMs) {
    return HostPair.of(
        faults,
        HostPair.settings("a", PRICES, strategy, periodMs * MILLISECOND),
        HostPair.settings("b", PRICES, strategy, 0));
  }
}
