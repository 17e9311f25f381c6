package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.faults.Faults;
import dev.tactus.model.LoneMessage;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.CostMeter;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.TrackedMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AutoTest {
  @ParameterizedTest
  @CsvSource({"0.2, 10, 1.02", "0.05, 0.01, 0.5"})
  void staysWithinItsMultipleOfTheLoneMessageFloor(double loss, double perWaitMs, double maxRatio) {
    Prices prices = new Prices(1, 0, perWaitMs);
    HostPair pair = HostPair.of("delay=10ms,loss=" + loss, prices);
    pair.flow().steady(20);

    double cost = pair.measureAfter(6, 60).costPerMessage(prices);

    assertThat(cost).isLessThan(maxRatio * LoneMessage.floor(10, loss, prices));
  }

  @ParameterizedTest
  @CsvSource({
    "10, 0.05, 4, 20, 200",
    "1, 0.3, 1, 20, 20",
    "0.01, 0.05, 1, 20, 200",
    "1, 0, 1, 2, 2000"
  })
  void isNearItsBestBaselineAndItsOwnPrediction(
      double perWaitMs, double loss, double burst, int roundTripMs, int perSecond) {
    CostCase cell =
        new CostCase(new Prices(1, 0.001, perWaitMs), loss, burst, roundTripMs, perSecond);

    CostGrid.Comparison comparison = CostGrid.compare(cell, HostPair.SEED);

    assertThat(comparison.holds()).as("seed %d: %s", HostPair.SEED, comparison).isTrue();
  }

  @Test
  void dropsTheCopiesOfItsPriorWithinASecondOnALinkThatLosesNothing() {
    HostPair pair = HostPair.of("delay=10ms", Prices.REALTIME);
    pair.flow().size(128).steady(200);

    CostMeter.Reading reading = pair.measureAfter(1, 3);

    assertThat(reading.datagrams() / (double) reading.messages()).isLessThan(2.1);
  }

  @ParameterizedTest
  @ValueSource(doubles = {10, 1, 0.01})
  void followsAStepInLossWithinFiveSecondsAndDoesNotFlap(double perWaitMs) {
    Prices prices = new Prices(1, 0.001, perWaitMs);
    HostPair pair = HostPair.of("delay=10ms", prices);
    pair.flow().steady(200);
    pair.world().runFor(30 * SECOND);

    for (double loss : new double[] {0.2, 0}) {
      pair.world().link(pair.a(), pair.b(), Faults.parse("delay=10ms,loss=" + loss));
      pair.world().runFor(5 * SECOND);
      assertThat(pair.report().link().lossOut()).isCloseTo(loss, within(loss == 0 ? 0.01 : 0.08));

      CostMeter meter = pair.world().meter(pair.a(), pair.b());
      int changes = planChanges(pair, 30);
      double early = meter.read().costPerMessage(prices);
      double settled = pair.measureAfter(30, 60).costPerMessage(prices);
      System.out.printf(
          "c-wait %s, loss %s: %d changes, %.3f of the settled cost%n",
          perWaitMs, loss, changes, early / settled);
      assertThat(changes).isLessThanOrEqualTo(2);
      assertThat(early).isCloseTo(settled, withinPercentage(10));
    }
  }

  @Test
  void holdsNothingForAUserWhoJoinsEachSend() {
    HostPair pair = HostPair.of("delay=1ms", Prices.METERED);
    pair.flow().atMost(2000).closedLoop(1);
    pair.world().runFor(10 * SECOND);

    List<TrackedMessage> afterHandshake = pair.flow().messages().subList(1, 2000);
    assertThat(afterHandshake).allMatch(sent -> sent.endedNs() - sent.sentNs() < 2.2 * MILLISECOND);
  }

  @Test
  void holdsNothingInARequestAndReplyLoop() {
    HostPair pair = HostPair.of("delay=1ms", Prices.METERED);
    Flow replies = pair.b().flow(pair.a(), "replies");
    pair.b().onTaken(request -> replies.send());
    pair.a().onTaken(reply -> pair.flow().send());
    pair.flow().send();
    pair.world().runFor(10 * SECOND);

    assertThat(replies.messages()).hasSizeGreaterThan(4800);
    assertThat(replies.messages().subList(0, 4800)).allMatch(reply -> reply.waitMs() < 1.1);
    assertThat(pair.flow().messages().subList(1, 4800)).allMatch(request -> request.waitMs() < 1.1);
  }

  @Test
  void learnsOfALoopWhoseServerThinksBeforeItReplies() {
    HostPair pair = HostPair.of("delay=1ms", Prices.METERED);
    Flow replies = pair.b().flow(pair.a(), "replies");
    pair.b().onTaken(request -> pair.world().after(5 * MILLISECOND, replies::send));
    pair.a().onTaken(reply -> pair.flow().send());
    pair.flow().send();
    pair.world().runFor(60 * SECOND);

    long held = replies.messages().stream().filter(reply -> reply.waitMs() > 1.1).count();
    assertThat(replies.messages()).hasSizeGreaterThan(8000);
    assertThat(held).isLessThan(20);
  }

  @Test
  void stillBatchesWhenStreamsFlowBothWays() {
    HostPair pair = HostPair.of("delay=50us", Prices.METERED);
    pair.flow().poisson(200);
    pair.world().runFor(SECOND);
    pair.b().flow(pair.a(), "back").poisson(200);

    CostMeter.Reading reading = pair.measureAfter(5, 30);

    assertThat(reading.datagrams() / (2.0 * reading.messages())).isLessThan(0.3);
  }

  @Test
  void spacesItsCopiesToOutlastFades() {
    HostPair pair = HostPair.of("delay=100ms", Prices.REALTIME);
    SplittableRandom random = pair.world().random();
    long[] fadeEndsNs = {0};
    for (long atNs = 0; atNs < 900 * SECOND; atNs += Time.fromMs(50 * random.nextExponential())) {
      long lastsNs = Time.fromMs(5 * random.nextExponential());
      pair.world().after(atNs, () -> fadeEndsNs[0] = pair.world().nowNs() + lastsNs);
    }
    pair.a().to(pair.b()).dropIf(datagram -> pair.world().nowNs() < fadeEndsNs[0]);
    pair.flow().poisson(5);

    CostMeter.Reading reading = pair.measureAfter(400, 400);

    // Copies that left together would all meet the fade, and cost 9% of 200 ms.
    assertThat(pair.plan()).contains("apart");
    assertThat(reading.meanWaitMs()).isLessThan(104);
  }

  @Test
  void pricesEachChannelByItself() {
    HostPair pair = HostPair.of("delay=10ms,loss=5%", Prices.METERED);
    pair.a().policy("urgent", new ChannelPolicy(Prices.REALTIME, StrategyKind.AUTO, true));
    Flow urgent = pair.a().flow(pair.b(), "urgent").poisson(5);
    pair.flow().poisson(200);
    pair.world().runFor(60 * SECOND);

    assertThat(meanWaitMs(urgent)).isLessThan(10.5);
    assertThat(meanWaitMs(pair.flow())).isGreaterThan(18);
  }

  @Test
  void stopsWhenTheCostStillToPayExceedsTheWorth() {
    HostPair pair = HostPair.of("delay=10ms", Prices.BALANCED);
    pair.flow().send();
    pair.world().runFor(SECOND);
    TrackedMessage cheap = pair.flow().worth(5).send();
    TrackedMessage fair = pair.flow().worth(50).send();
    pair.world().runFor(SECOND);
    pair.world().partition(pair.a(), pair.b());
    TrackedMessage patient = pair.flow().worth(2000).send();
    pair.world().runFor(10 * SECOND);

    assertThat(cheap.failure().cause()).isEqualTo(Failure.Cause.NOT_WORTH_IT);
    assertThat(cheap.failure().mayHaveBeenDelivered()).isFalse();
    assertThat(fair.succeeded()).isTrue();
    assertThat(patient.failure().cause()).isEqualTo(Failure.Cause.NOT_WORTH_IT);
    assertThat(Time.toMs(patient.endedNs() - patient.sentNs())).isBetween(2000.0, 2600.0);
  }

  @Test
  void keepsALedgerThatAgreesWithWhatIsMeasuredFromOutside() {
    HostPair pair = HostPair.of("delay=15ms,loss=10%", Prices.BALANCED);
    pair.flow().poisson(200);
    CostMeter meter = pair.world().meter(pair.a(), pair.b());
    pair.world().runFor(60 * SECOND);

    CostMeter.Reading truth = meter.read();
    PeerReport ledger = pair.report();
    assertThat(ledger.traffic().datagramsSent()).isEqualTo(pair.a().to(pair.b()).datagrams());
    assertThat(ledger.traffic().bytesSent()).isEqualTo(pair.a().to(pair.b()).bytes());
    assertThat(ledger.link().oneWayDelayMs()).isCloseTo(15, withinPercentage(1));
    assertThat(ledger.messages().meanWaitMs()).isCloseTo(truth.meanWaitMs(), withinPercentage(2));
    assertThat(ledger.bill().costPerMessage())
        .isCloseTo(truth.costPerMessage(Prices.BALANCED), withinPercentage(2));
  }

  @Test
  void anOutageIsNotTakenForTheRateOfLoss() {
    HostPair pair = HostPair.of("delay=10ms", Prices.BALANCED);
    pair.flow().poisson(5);
    pair.world().runFor(10 * SECOND);
    pair.world().partition(pair.a(), pair.b());
    pair.world().runFor(10 * SECOND);
    pair.world().heal(pair.a(), pair.b());
    pair.world().runFor(3 * SECOND);

    assertThat(pair.report().link().lossOut()).isLessThan(0.01);
    assertThat(pair.report().link().lossIn()).isLessThan(0.01);
  }

  private static int planChanges(HostPair pair, int seconds) {
    List<String> plans = new ArrayList<>();
    for (int i = 0; i < 10 * seconds; i++) {
      plans.add(pair.plan());
      pair.world().runFor(SECOND / 10);
    }
    return (int)
        IntStream.range(1, plans.size())
            .filter(i -> !plans.get(i).equals(plans.get(i - 1)))
            .count();
  }

  private static double meanWaitMs(Flow flow) {
    return flow.messages().stream()
        .skip(20)
        .filter(TrackedMessage::arrived)
        .mapToDouble(TrackedMessage::waitMs)
        .average()
        .orElseThrow();
  }
}
