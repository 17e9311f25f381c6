package dev.tactus.sim.congestion;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatagramSizeTest {
  @ParameterizedTest
  @CsvSource({"1472,0", "1472,20", "8952,20", "65000,20"})
  void theLargestSizeIsFoundWithinASecond(int mtu, int loss) {
    FlowFixture fixture = FlowFixture.of("delay=10ms,loss=" + loss + "%", Prices.BALANCED, 65_000);
    fixture.a().to(fixture.b()).mtu(mtu);
    fixture.flow().size(100_000).steady(100);
    assertThat(fixture.run(1).report().link().datagramSize()).isEqualTo(mtu);
  }

  @ParameterizedTest
  @CsvSource({"1400,10,0", "548,10,0", "548,10,20", "548,50,5"})
  void bulkRecoversFromAShrinkingMtuWithinFiveSeconds(int mtu, int delayMs, int loss) {
    FlowFixture fixture =
        FlowFixture.of("delay=" + delayMs + "ms,loss=" + loss + "%", Prices.BALANCED, 8952);
    fixture.addBottleneck(20, 40);
    fixture.bulk().run(3).a().to(fixture.b()).mtu(mtu);
    assertThat(fixture.run(5).measure(2).goodput()).isGreaterThan(0.14 * (100 - loss));
    assertThat(fixture.report().link().datagramSize()).isBetween(mtu - 60, mtu);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void heavyLossIsNotTakenForABlackHole(int burst) {
    FlowFixture fixture =
        FlowFixture.of("delay=10ms,loss=30%,burst=" + burst, Prices.BALANCED, 1472);
    fixture.addBottleneck(10, 40);
    fixture.bulk().run(7);
    int smaller = 0;
    for (int look = 0; look < 500; look++) {
      smaller += fixture.run(0.02).report().link().datagramSize() < 1472 ? 1 : 0;
    }
    // One false alarm costs five round trips, which is a hundredth of the looks.
    assertThat(smaller).isLessThanOrEqualTo(5);
    assertThat(fixture.a().warnings()).isEmpty();
  }
}
