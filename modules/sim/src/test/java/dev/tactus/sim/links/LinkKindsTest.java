package dev.tactus.sim.links;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.CostMeter;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.Policer;
import dev.tactus.sim.world.World;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinkKindsTest {
  @Test
  void aNarrowLinkThatOftenFailsIsNotFilledWithHeartbeats() {
    TransferFixture transfer = TransferFixture.over(LinkSpec.deep(4800, 2, 0), Prices.REALTIME);
    transfer.flow().size(500).poisson(0.5);
    for (int outage = 0; outage < 4; outage++) {
      transfer.world().runFor(60 * SECOND);
      transfer.world().partition(transfer.a(), transfer.b());
      transfer.world().runFor(8 * SECOND);
      transfer.world().heal(transfer.a(), transfer.b());
    }
    transfer.world().runFor(60 * SECOND);

    assertThat(transfer.report().link().heartbeatPeriodMs()).isGreaterThan(1500);
  }

  /** The seed draws a way back so thin that the link first seems to have a third of its rate. */
  @Test
  void aRateThatIsFarTooLowIsSoonLeftThoughAcksAreDelayed() {
    long seed = 4_204_037_760_009_417_422L;
    System.out.println("seed " + seed);
    assertThatNoException()
        .isThrownBy(() -> LoadProperties.fittingLoadBuildsNoQueue(new World(seed)));
  }

  @Test
  void aLightLoadBuildsNoQueueInADeepBufferAndTheLedgerShowsTheLink() {
    TransferFixture transfer =
        TransferFixture.over(new LinkSpec(256e3, 80, 4000, 0.02), Prices.REALTIME);
    transfer.flow().size(200).poisson(50);
    CostMeter.Reading reading = transfer.measureAfter(15, 45);

    // Without loss the wait would be 51 ms.
    assertThat(reading.meanWaitMs()).isLessThan(65);
    PeerReport report = transfer.report();
    assertThat(report.link().capacityBytesPerSecond()).isCloseTo(32_000, withinPercentage(3));
    assertThat(report.link().queueingDelayMs()).isLessThan(40);
  }

  @Test
  void thePlanSaysWhenTheLinkLimitsIt() {
    TransferFixture transfer =
        TransferFixture.over(new LinkSpec(256e3, 80, 4000, 0.05), Prices.REALTIME);
    transfer.flow().size(200).poisson(90);
    transfer.measureAfter(30, 30);

    assertThat(transfer.report().bill().reason())
        .containsPattern("as the link carries only 25\\d kbit/s");
  }

  @Test
  void theLedgersWaitIncludesTheTimeOnANarrowLink() {
    TransferFixture transfer =
        TransferFixture.over(new LinkSpec(9600, 20, 8000, 0), Prices.BALANCED);
    transfer.flow().size(500).poisson(1);
    CostMeter.Reading reading = transfer.measureAfter(0, 600);

    assertThat(transfer.report().messages().meanWaitMs())
        .isCloseTo(reading.meanWaitMs(), withinPercentage(5));
  }

  @Test
  void aShallowQueueIsNotOverrunByClumpsOfLargeMessages() {
    TransferFixture transfer = TransferFixture.over(LinkSpec.shallow(2e6, 20, 0), Prices.REALTIME);
    transfer.flow().size(10_000).poisson(12);
    transfer.world().runFor(5 * SECOND);
    long before = transfer.sentBytes();
    CostMeter.Reading reading = transfer.measureAfter(0, 30);

    assertThat((transfer.sentBytes() - before) / (10_000.0 * reading.messages())).isLessThan(1.1);
  }

  @Test
  void bulkSettlesAtAPolicersRate() {
    TransferFixture transfer = TransferFixture.over(new LinkSpec(1e9, 60, 100, 0), Prices.BALANCED);
    transfer.a().to(transfer.b()).policed(new Policer(500e3, 15_000));
    TransferFixture.Result result = transfer.send(1000, 1000);

    assertThat(result.seconds()).isLessThan(22);
    assertThat(result.bytes()).isLessThan(1.35);
  }

  @Test
  void copiesStopWhenAPolicerDropsThem() {
    TransferFixture transfer =
        TransferFixture.over(new LinkSpec(1e9, 60, 100, 0.02), Prices.REALTIME);
    transfer.a().to(transfer.b()).policed(new Policer(500e3, 15_000));
    transfer.flow().size(500).poisson(70);
    transfer.world().runFor(30 * SECOND);
    long before = transfer.sentBytes();
    CostMeter.Reading reading = transfer.measureAfter(0, 60);

    assertThat((transfer.sentBytes() - before) * 8 / 60.0).isLessThan(500e3);
    assertThat(reading.meanWaitMs()).isLessThan(60);
  }

  @ParameterizedTest
  @CsvSource({"10", "50", "70"})
  void acksInBatchesNeitherStallNorFloodTheLink(int batchMs) {
    TransferFixture transfer =
        TransferFixture.over(new LinkSpec(20e6, 10, 100, 0), Prices.BALANCED);
    transfer.b().to(transfer.a()).batched(batchMs * MILLISECOND);
    TransferFixture.Result result = transfer.send(10_000, 1000);

    assertThat(result.seconds()).isLessThan(1.3 * 4.25);
    assertThat(result.bytes()).isLessThan(1.12);
  }

  @Test
  void randomLossOnAJitteryLinkIsNoOverflow() {
    TransferFixture transfer =
        TransferFixture.over(LinkSpec.deep(2.5e6, 100, 0.04), Prices.BALANCED);
    transfer.b().to(transfer.a()).batched(80 * MILLISECOND);

    assertThat(transfer.send(5000, 1000).seconds()).isLessThan(1.3 * 17.7);
  }

  @Test
  void theAcksOfBulkFitAReturnPathAHundredTimesThinner() {
    TransferFixture transfer = TransferFixture.over(new LinkSpec(10e6, 20, 80, 0), Prices.BALANCED);
    transfer.b().to(transfer.a()).through(new Bottleneck(100e3, 2400 * MILLISECOND));

    assertThat(transfer.send(6000, 1000).seconds()).isLessThan(1.2 * 5.1);
  }

  @Test
  void theAcksOfAStreamFitAThinReturnPathToo() {
    TransferFixture transfer =
        TransferFixture.over(new LinkSpec(10e6, 40, 80, 0.02), Prices.REALTIME);
    Bottleneck back = new Bottleneck(20e3, 4 * SECOND);
    transfer.b().to(transfer.a()).through(back);
    transfer.flow().size(500).poisson(100);

    assertThat(transfer.measureAfter(20, 30).meanWaitMs()).isLessThan(60);
    assertThat(back.backlogNs(transfer.world().nowNs())).isLessThan(500 * MILLISECOND);
  }

  @Test
  void datagramsThatAreOnlyLateAreSeldomResent() {
    TransferFixture transfer = TransferFixture.over(new LinkSpec(2e6, 2, 200, 0), Prices.BALANCED);
    Faults reordering = Faults.parse("delay=1ms,reorder=100%,reorder-by=200ms");
    transfer.world().link(transfer.a(), transfer.b(), reordering);
    TransferFixture.Result result = transfer.send(2000, 1000);

    assertThat(result.seconds()).isLessThan(1.25 * 8.5);
    assertThat(result.bytes()).isLessThan(1.3);
  }

  @Test
  void reorderingDoesNotPassForASlowLink() {
    TransferFixture transfer = TransferFixture.over(LinkSpec.deep(700e3, 20, 0), Prices.METERED);
    Faults reordering = Faults.parse("delay=10ms,reorder=100%,reorder-by=80ms");
    transfer.world().link(transfer.a(), transfer.b(), reordering);
    transfer.flow().size(2000).poisson(16);
    transfer.world().runFor(10 * SECOND);

    for (int second = 0; second < 120; second++) {
      transfer.world().runFor(SECOND);
      long capacity = transfer.report().link().capacityBytesPerSecond();
      assertThat(capacity == 0 || capacity * Byte.SIZE > 450e3).as("%d B/s", capacity).isTrue();
    }
  }

  @Test
  void heartbeatsThatArePinnedTooFastForTheLinkLeaveRoomForMessages() {
    World world = new World(TransferFixture.SEED);
    EndpointSettings usual = LinkCase.settings("b", Prices.BALANCED, null);
    Host a = world.start(LinkCase.settings("a", Prices.BALANCED, null));
    Host b =
        world.start(
            new EndpointSettings(
                "b", usual.policy(), 20 * MILLISECOND, 5 * SECOND, 1200, usual.limits()));
    new LinkSpec(9600, 400, 60_000, 0).join(a, b);
    a.list(b).flow(b, "c").size(100).poisson(1);
    world.runFor(60 * SECOND);

    assertThat(world.measure(a, b, 120 * SECOND).meanWaitMs()).isLessThan(1000);
  }

  @Test
  void aNarrowbandLinkResendsLittleThatWasNotLost() {
    TransferFixture transfer =
        TransferFixture.over(new LinkSpec(4800, 600, 250_000, 0), Prices.BALANCED);

    assertThat(transfer.send(100, 1000).bytes()).isLessThan(1.2);
  }

  @Test
  void aRoundTripOfElevenSecondsResendsNothing() {
    TransferFixture transfer =
        TransferFixture.over(new LinkSpec(1e6, 11_000, 20_000, 0), Prices.METERED);

    assertThat(transfer.send(5000, 1000).bytes()).isLessThan(1.08);
  }

  @ParameterizedTest
  @CsvSource({"1", "3"})
  void aShortOutageIsNoSampleOfTheLossAndBringsNoCopies(int seconds) {
    TransferFixture transfer = TransferFixture.over(LinkSpec.deep(1e6, 60, 0), Prices.BALANCED);
    transfer.flow().size(200).poisson(20);
    transfer.world().runFor(60 * SECOND);
    transfer.world().partition(transfer.a(), transfer.b());
    transfer.world().runFor(seconds * SECOND);
    transfer.world().heal(transfer.a(), transfer.b());
    transfer.world().runFor(2 * SECOND);

    assertThat(transfer.report().link().lossOut()).isLessThan(0.002);
    assertThat(transfer.report().bill().reason()).doesNotContain("copies", "repeat the");
  }

  @ParameterizedTest
  @CsvSource({"3e5, 400, 0.05", "4e5, 100, 0", "2e7, 60, 0.01"})
  void bulkRegainsATenfoldCapacityInFortyRoundTrips(double rate, int roundTripMs, double loss) {
    LinkSpec link = LinkSpec.deep(rate, roundTripMs, loss);
    TransferFixture transfer = TransferFixture.over(link, Prices.BALANCED);
    World world = transfer.world();
    Bottleneck out = link.join(transfer.a(), transfer.b());
    long roundTripNs = Time.fromMs(roundTripMs + link.transmissionMs(1400));
    out.rate(rate / 10);
    transfer.flow().size(1000).saturate(2 << 20);
    world.runFor(100 * roundTripNs);
    out.rate(rate);
    world.runFor(40 * roundTripNs);
    long fromNs = world.nowNs();
    world.runFor(20 * roundTripNs);

    System.out.println("  share " + transfer.goodputSince(fromNs) / rate);
    assertThat(transfer.goodputSince(fromNs)).isGreaterThan(0.75 * rate);
  }

  @ParameterizedTest
  @CsvSource({"256e3, 80, 100", "1e6, 40, 40", "2e6, 40, 40"})
  void bulkSeldomOverflowsAQueueOfAFewDatagrams(double rate, int roundTripMs, int queueMs) {
    LinkSpec link = new LinkSpec(rate, roundTripMs, queueMs, 0);
    TransferFixture transfer = TransferFixture.over(link, Prices.BALANCED);
    long datagramNs = Time.fromMs(link.transmissionMs(1400));
    transfer.flow().size(8000).saturate(200_000);
    transfer.world().runFor(500 * datagramNs);
    long sent = transfer.out().datagrams();
    long lost = transfer.out().lost();
    transfer.world().runFor(1500 * datagramNs);

    assertThat(transfer.out().lost() - lost).isLessThan((transfer.out().datagrams() - sent) / 20);
  }

  @ParameterizedTest
  @ValueSource(strings = {"HEARTBEAT", "SENDER", "RECEIVER", "RECEIVER_HEARTBEAT"})
  void thePapersStrategiesChooseAPeriodThatFitsANarrowLink(String kind) {
    TransferFixture transfer =
        TransferFixture.over(LinkSpec.deep(256e3, 80, 0.02), Prices.BALANCED);
    transfer.a().policy("c", new ChannelPolicy(Prices.BALANCED, StrategyKind.valueOf(kind), true));
    transfer.flow().size(200).poisson(50);

    assertThat(transfer.measureAfter(30, 20).meanWaitMs()).isLessThan(250);
  }

  @Test
  void copiesYieldWhenTheCapacityFallsTenfoldAndReturnWithIt() {
    LinkSpec link = LinkSpec.deep(5e6, 100, 0.05);
    TransferFixture transfer = TransferFixture.over(link, Prices.REALTIME);
    Bottleneck out = link.join(transfer.a(), transfer.b());
    transfer.flow().size(500).poisson(70);
    assertThat(transfer.measureAfter(10, 10).meanWaitMs()).isLessThan(55);

    out.rate(5e5);
    assertThat(transfer.measureAfter(10, 20).meanWaitMs()).isLessThan(130);
    out.rate(5e6);
    assertThat(transfer.measureAfter(20, 10).meanWaitMs()).isLessThan(55);
  }

  @ParameterizedTest
  @CsvSource({"'jitter=20ms', 50", "'jitter=0ms', 150"})
  void neitherJitterNorALongerRouteEndsRedundancyForGood(String jitter, int delayMs) {
    TransferFixture transfer =
        TransferFixture.over(new LinkSpec(1e9, 100, 100, 0.05), Prices.REALTIME);
    transfer.flow().size(200).poisson(20);
    transfer.world().runFor(SECOND / 5);
    Faults later = Faults.parse("loss=5%,delay=" + delayMs + "ms," + jitter);
    transfer.world().link(transfer.a(), transfer.b(), later);

    // A resend would take two more delays.
    assertThat(transfer.measureAfter(90, 60).waitMs(0.98)).isLessThan(delayMs + 60);
  }
}
