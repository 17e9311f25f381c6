package dev.tactus.sim.congestion;

import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.CostMeter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OpenLinkTest {
  @ParameterizedTest
  @CsvSource({"200,5,1", "200,30,1", "200,30,4", "2000,5,4", "2000,30,1"})
  void aRedundantStreamOnALongLinkDoesNotWaitAfterTwentyRoundTrips(int rate, int loss, int burst) {
    FlowFixture fixture =
        FlowFixture.of("delay=300ms,loss=" + loss + "%,burst=" + burst, Prices.REALTIME);
    fixture.flow().size(64).poisson(rate);
    CostMeter.Reading reading =
        fixture.run(12).world().measure(fixture.a(), fixture.b(), 2 * SECOND);
    assertThat(reading.meanWaitMs()).isLessThan(330);
    assertThat(fixture.plansForFullLink()).isFalse();
  }

  @Test
  void lazyAcksNeverFillTheWindow() {
    FlowFixture fixture = FlowFixture.of("delay=10ms", Prices.METERED);
    fixture.flow().size(64).poisson(2000);
    fixture.run(3);
    for (int look = 0; look < 50; look++) {
      assertThat(fixture.run(0.1).plansForFullLink()).isFalse();
    }
  }

  @Test
  void bulkAfterALongQuietStreamIsAtFullSpeedInFifteenRoundTrips() {
    FlowFixture fixture = FlowFixture.of("delay=10ms,loss=1%", Prices.BALANCED);
    fixture.addBottleneck(100, 40);
    fixture.flow().size(64).poisson(50);
    assertThat(fixture.run(60).bulk().run(0.3).measure(0.5).sent()).isBetween(85.0, 105.0);
  }

  @Test
  void loopbackIsLimitedByItsReceiverWhoseBufferIsNotOverrun() {
    FlowFixture fixture = FlowFixture.of("delay=25us", Prices.BALANCED, 65_000);
    Bottleneck receiver = fixture.addBottleneck(8000, 4);
    fixture.flow().size(500_000).saturate(16 << 20);
    assertThat(fixture.run(0.02).measure(0.05).goodput()).isGreaterThan(7200);
    assertThat(receiver.drops()).isLessThan(fixture.a().to(fixture.b()).datagrams() / 50);
  }
}
