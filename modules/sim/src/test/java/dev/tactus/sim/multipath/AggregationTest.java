package dev.tactus.sim.multipath;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.sim.congestion.LossBasedFlow;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.HostLink;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AggregationTest {
  @ParameterizedTest
  @CsvSource({"10e6, 20, 5e6, 80", "2e6, 100, 20e6, 30", "5e6, 40, 5e6, 40"})
  void bulkTakesTheSumOfTwoLinks(double rate, int roundTripMs, double otherRate, int otherMs) {
    Device device = new Device(Prices.BALANCED);
    limit(device, "one", roundTripMs, new Bottleneck(rate, 100 * MILLISECOND));
    limit(device, "other", otherMs, new Bottleneck(otherRate, 100 * MILLISECOND));
    device.start().flow.size(10_000).saturate(4 << 20);

    assertThat(goodput(device, 3, 12) / (rate + otherRate)).isGreaterThan(0.85);
  }

  @ParameterizedTest
  @CsvSource({"20", "40", "160"})
  void twoPathsThroughOneBottleneckLeaveTcpItsShare(int queueMs) {
    Device device = new Device(Prices.BALANCED);
    Bottleneck shared = new Bottleneck(10e6, queueMs * MILLISECOND);
    limit(device, "one", 40, shared);
    limit(device, "other", 40, shared);
    device.start().flow.size(10_000).saturate(4 << 20);
    LossBasedFlow tcp = new LossBasedFlow(device.world, shared, 40 * MILLISECOND);
    device.world.runFor(10 * SECOND);
    long before = tcp.deliveredBytes();

    assertThat(goodput(device, 0, 30) / 10e6).isGreaterThan(0.25);
    double share = (tcp.deliveredBytes() - before) * 8 / 30.0 / 10e6;
    System.out.println("  TCP's share " + share);
    assertThat(share).isGreaterThan(0.3);
  }

  @Test
  void bulkThatCanWaitLeavesADearLinkAlone() {
    Device device = new Device(Prices.METERED);
    limit(device, "wifi", 20, new Bottleneck(5e6, 100 * MILLISECOND));
    HostLink cell = device.link("cell", Device.DEAR, "delay=30ms");
    device.start().flow.size(10_000).saturate(4 << 20);

    assertThat(device.shareOf(cell, 10 * SECOND)).isLessThan(0.001);
  }

  private static void limit(Device device, String name, int roundTripMs, Bottleneck bottleneck) {
    device.out(device.link(name, "delay=" + roundTripMs / 2 + "ms")).through(bottleneck);
  }

  /** Returns the payload in bit/s. */
  private static double goodput(Device device, int warmUpSeconds, int seconds) {
    device.world.runFor(warmUpSeconds * SECOND);
    long fromNs = device.world.nowNs();
    device.world.runFor(seconds * SECOND);
    double rate = device.flow.bytesDelivered(fromNs, device.world.nowNs()) * 8.0 / seconds;
    System.out.println("  goodput " + rate);
    return rate;
  }
}
