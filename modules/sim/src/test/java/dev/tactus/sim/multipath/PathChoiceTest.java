package dev.tactus.sim.multipath;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.CostMeter;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.HostLink;
import dev.tactus.sim.world.Route;
import dev.tactus.sim.world.TrackedMessage;
import dev.tactus.sim.world.World;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One path, several at once, or one now and another after a wait: the prices decide. */
class PathChoiceTest {
  @Test
  void aDearBackupCarriesLittleButForAnOutageInWhichNothingWaitsLong() {
    Device device = new Device(Prices.REALTIME);
    HostLink wifi = device.link("wifi", "delay=10ms");
    HostLink cell = device.link("cell", Device.DEAR, "delay=30ms");
    device.start().flow.poisson(20);
    device.world.runFor(5 * SECOND);
    CostMeter meter = device.world.meter(device.host, device.hub);

    assertThat(device.shareOf(cell, 15 * SECOND)).isLessThan(0.02);
    assertThat(device.host.report(device.hub).bill().reason())
        .containsPattern("Messages go over wifi, and over cell after about \\d+ ms without an ack");
    device.cut(wifi);
    device.world.runFor(10 * SECOND);
    assertThat(device.path("wifi").state()).isEqualTo(PathReport.State.SILENT);
    assertThat(device.path("cell").state()).isEqualTo(PathReport.State.ACTIVE);
    device.heal(wifi);
    device.world.runFor(SECOND);
    assertThat(device.shareOf(cell, 15 * SECOND)).isLessThan(0.02);
    assertThat(meter.read().waitMs(1)).isLessThan(350);
    assertThat(device.host.peerChanges()).hasSize(1);
  }

  @Test
  void thePeerLearnsWhatOurLinksCost() {
    Device device = new Device(Prices.REALTIME);
    HostLink wifi = device.link("wifi", "delay=30ms");
    HostLink cell = device.link("cell", Device.DEAR, "delay=10ms");
    device.start().world.runFor(SECOND);
    device.hub.flow(device.host, "down").size(200).poisson(20);
    CostMeter meter = device.world.meter(device.hub, device.host);

    assertThat(device.shareOf(cell, 30 * SECOND)).isLessThan(0.03);
    device.cut(wifi);
    device.world.runFor(10 * SECOND);
    assertThat(meter.read().waitMs(1)).isLessThan(450);
    assertThat(device.hub.report(device.host).paths())
        .extracting(PathReport::name)
        .containsExactly("wifi", "cell");
  }

  @ParameterizedTest
  @CsvSource({"realtime, 0.4, 0.6", "metered, 0, 0.1"})
  void twoJitteryLinksAreBothUsedOnlyWhereWaitingIsDear(String preset, double least, double most) {
    Device device = new Device(Prices.preset(preset));
    HostLink one = device.link("one", "delay=30ms,jitter=8ms");
    device.link("other", "delay=30ms,jitter=8ms");
    device.start().flow.poisson(5);
    device.world.runFor(20 * SECOND);

    double share = device.shareOf(one, 60 * SECOND);
    assertThat(Math.min(share, 1 - share)).isBetween(least, most);
  }

  @Test
  void theFasterOfTwoSteadyLinksCarriesAlmostAll() {
    Device device = new Device(Prices.BALANCED);
    HostLink slow = device.link("slow", "delay=60ms");
    device.link("fast", "delay=10ms");
    device.start().flow.poisson(20);
    device.world.runFor(5 * SECOND);
    CostMeter meter = device.world.meter(device.host, device.hub);

    assertThat(device.shareOf(slow, 60 * SECOND)).isLessThan(0.05);
    assertThat(meter.read().meanWaitMs()).isLessThan(11);
  }

  @Test
  void eachChannelTakesThePathThatItsOwnPricesChoose() {
    Device device = new Device(Prices.METERED);
    device.link("satellite", "delay=300ms");
    HostLink cell = device.link("cell", new LinkPrices(100, 0.1), "delay=30ms");
    device.host.policy("alarms", new ChannelPolicy(Prices.REALTIME, StrategyKind.AUTO, true));
    device.start().flow.size(1000).poisson(20);
    Flow alarms = device.host.flow(device.hub, "alarms").size(50).poisson(1);
    device.world.runFor(10 * SECOND);

    assertThat(device.shareOf(cell, 60 * SECOND)).isLessThan(0.03);
    TrackedMessage alarm = alarms.send();
    device.world.runFor(50 * MILLISECOND);
    assertThat(alarm.arrived()).isTrue();
  }

  @Test
  void theCopiesOfManyDevicesDoNotFillANarrowLinkThatTheyShare() {
    World world = new World(Device.SEED);
    Host hub = world.start("hub");
    Bottleneck narrow = new Bottleneck(256e3, 4 * SECOND);
    for (int i = 0; i < 10; i++) {
      Host host = world.host(EndpointSettings.named("d" + i));
      host.policy("c", new ChannelPolicy(Prices.REALTIME, StrategyKind.AUTO, true));
      host.links()
          .add(LinkTerms.named("own"))
          .join(hub.links().first(), Faults.parse("delay=40ms,jitter=15ms,loss=2%"));
      HostLink shared = host.links().add(LinkTerms.named("shared"));
      shared
          .join(hub.links().first(), Faults.parse("delay=30ms"))
          .to(hub.links().first())
          .through(narrow);
      host.list(hub).start().flow(hub, "c").size(200).poisson(20);
    }
    world.runFor(15 * SECOND);
    long dropsBefore = narrow.drops();
    long backlogNs = 0;
    for (int i = 0; i < 100; i++) {
      world.runFor(100 * MILLISECOND);
      backlogNs += narrow.backlogNs(world.nowNs()) / 100;
    }

    assertThat(narrow.drops()).isEqualTo(dropsBefore);
    assertThat(backlogNs).as("about a round trip").isLessThan(100 * MILLISECOND);
  }

  @Test
  void pingsOnAnIdleStandbyFollowItsPrice() {
    assertThat(idleStandbyBytes(Device.DEAR))
        .isLessThan(idleStandbyBytes(new LinkPrices(2, 0)) / 10);
  }

  @Test
  void theBillCountsEachDatagramAtThePricesOfItsLink() {
    Device device = new Device(Prices.REALTIME);
    device.cut(device.link("wifi", "delay=10ms"));
    HostLink cell = device.link("cell", Device.DEAR, "delay=30ms");
    device.start().flow.poisson(5);
    device.world.runFor(120 * SECOND);

    Route out = device.out(cell);
    Route back = device.back(cell);
    double billed = 1000.0 * (out.datagrams() + back.datagrams()) + out.bytes() + back.bytes();
    assertThat(device.path("cell").cost()).isCloseTo(billed, withinPercentage(2));
    assertThat(device.host.report(device.hub).bill().totalCost()).isGreaterThan(billed);
  }

  private static long idleStandbyBytes(LinkPrices prices) {
    Device device = new Device(Prices.BALANCED);
    device.link("wifi", "delay=10ms");
    HostLink cell = device.link("cell", prices, "delay=30ms");
    device.start().world.runFor(10 * SECOND);
    long before = device.bytes(cell);
    device.world.runFor(3600 * SECOND);
    return device.bytes(cell) - before;
  }
}
