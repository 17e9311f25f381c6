package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.protocol.api.PeerReport;
import org.junit.jupiter.api.Test;

/** Tests the simulator's own bottleneck and meter, which other tests rely on. */
class WorldTest extends TwoHostTestBase {
  @Test
  void aBottleneckSpacesPacketsAndDropsItsTail() {
    Bottleneck link = new Bottleneck(8e6, 2 * MILLISECOND);

    assertThat(link.admit(0, 1_000)).isEqualTo(MILLISECOND);
    assertThat(link.admit(0, 2_000)).isEqualTo(3 * MILLISECOND);
    assertThat(link.admit(0, 1_000)).isEqualTo(Bottleneck.DROPPED);
    assertThat(link.admit(MILLISECOND, 1_000)).isEqualTo(4 * MILLISECOND);
  }

  @Test
  void flowsThatShareABottleneckShareItsRate() {
    Host c = world.start("c").list(b);
    world.link(c, b, CLEAN);
    Bottleneck shared = new Bottleneck(4e6, 40 * MILLISECOND);
    a.to(b).through(shared);
    c.to(b).through(shared);
    flow.size(10_000).saturate(500_000);
    Flow competitor = c.flow(b, "orders").size(10_000).saturate(500_000);
    world.runFor(10 * SECOND);

    long bytes = flow.bytesDelivered(0, 10 * SECOND) + competitor.bytesDelivered(0, 10 * SECOND);
    assertThat(bytes * 8 / 10.0).isBetween(3e6, 4e6);
  }

  @Test
  void theMeterAndTheLedgerAgree() {
    world.link(a, b, LOSSY);
    CostMeter meter = world.meter(a, b);
    flow.poisson(200);
    world.runFor(20 * SECOND);
    succeedWithin(5 * SECOND, flow);
    CostMeter.Reading reading = meter.read();
    PeerReport ours = a.report(b);
    PeerReport theirs = b.report(a);

    assertThat(reading.messages()).isEqualTo(ours.messages().confirmed());
    assertThat(reading.datagrams())
        .isEqualTo(ours.traffic().datagramsSent() + theirs.traffic().datagramsSent());
    assertThat(reading.bytes())
        .isEqualTo(ours.traffic().bytesSent() + theirs.traffic().bytesSent());
    assertThat(ours.messages().meanWaitMs()).isCloseTo(reading.meanWaitMs(), withinPercentage(25));
  }
}
