package dev.tactus.sim.congestion;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.CostMeter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FullLinkTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 40, 500})
  void overloadFillsTheLinkWithMessagesAndRedundancyReturnsAfterwards(int queueMs) {
    FlowFixture fixture = FlowFixture.of("delay=10ms,loss=2%", Prices.REALTIME);
    fixture.addBottleneck(5, queueMs);
    fixture.flow().size(1000).budget(1 << 20).poisson(875);
    FlowFixture.Rates rates = fixture.run(2).measure(8);
    assertThat(rates.goodput()).isGreaterThan(4);
    assertThat(rates.sent()).isLessThan(5.5);

    fixture.flow().poisson(50);
    CostMeter.Reading after = fixture.run(4).world().measure(fixture.a(), fixture.b(), 10 * SECOND);
    assertThat(after.meanWaitMs()).isLessThan(16);
    assertThat(fixture.plansForFullLink()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 40, 500})
  void copiesThatWouldOverfillTheLinkAreLeftOut(int queueMs) {
    FlowFixture fixture = FlowFixture.of("delay=10ms,loss=2%", Prices.REALTIME);
    fixture.addBottleneck(5, queueMs);
    fixture.flow().size(1000).poisson(400);
    assertThat(fixture.run(10).measure(10).sent()).isLessThan(4.5);
    assertThat(fixture.world().measure(fixture.a(), fixture.b(), 10 * SECOND).meanWaitMs())
        .isLessThan(45);
  }

  @ParameterizedTest
  @CsvSource({"1,1,40", "5,1,40", "30,1,40", "30,4,40"})
  void bulkGetsWhatRandomLossLeavesOfTheLink(int loss, int burst, int queueMs) {
    FlowFixture fixture =
        FlowFixture.of("delay=10ms,loss=" + loss + "%,burst=" + burst, Prices.BALANCED, 1472);
    fixture.addBottleneck(100, queueMs);
    fixture.world().runUntil(() -> !fixture.b().peerChanges().isEmpty(), 30 * SECOND);
    FlowFixture.Rates rates = fixture.bulk().run(1).measure(2);
    assertThat(rates.goodput()).isGreaterThan(0.85 * (100 - loss));
    assertThat(rates.sent()).isLessThan(120);
  }

  @Test
  void bulkFollowsALinkThatSlowsAndRecovers() {
    FlowFixture fixture = FlowFixture.of("delay=10ms", Prices.BALANCED);
    Bottleneck link = fixture.addBottleneck(50, 40);
    fixture.bulk().run(1);
    link.rate(5e6);
    FlowFixture.Rates slow = fixture.run(2).measure(2);
    assertThat(slow.goodput()).isGreaterThan(4);
    assertThat(slow.sent()).isLessThan(5.5);
    link.rate(50e6);
    assertThat(fixture.run(1.5).measure(1).goodput()).isGreaterThan(40);
  }

  @ParameterizedTest
  @ValueSource(ints = {40, 200})
  void twoFlowsShareALink(int queueMs) {
    FlowFixture first = FlowFixture.of("delay=10ms", Prices.REALTIME);
    FlowFixture second = FlowFixture.in(first.world(), "2", "delay=10ms", Prices.METERED, 1200);
    second.a().to(second.b()).through(first.addBottleneck(20, queueMs));
    first.bulk().run(1);
    long fromNs = second.bulk().run(3).world().nowNs();
    assertThat(first.measure(12).goodput()).isGreaterThan(6);
    assertThat(second.goodputSince(fromNs)).isGreaterThan(6);
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 40, 200})
  void aFlowThatFillsTheQueueKeepsItsShareAndLeavesUsOurs(int queueMs) {
    FlowFixture fixture = FlowFixture.of("delay=10ms", Prices.BALANCED);
    LossBasedFlow competitor =
        new LossBasedFlow(fixture.world(), fixture.addBottleneck(20, queueMs), 20 * MILLISECOND);
    fixture.bulk().run(3);
    long before = competitor.deliveredBytes();
    // The shares swing with each new measurement of the base delay, so this spans several.
    assertThat(fixture.measure(48).goodput()).isGreaterThan(6);
    assertThat((competitor.deliveredBytes() - before) * 8 / 48e6).isGreaterThan(6);
  }
}
