package dev.tactus.sim.multipath;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.Capabilities;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.sim.world.CostMeter;
import dev.tactus.sim.world.HostLink;
import dev.tactus.sim.world.SimDatagram;
import dev.tactus.sim.world.TrackedMessage;
import dev.tactus.sim.world.World;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ChangingLinksTest {
  private final Device device = new Device(Prices.REALTIME);
  private final World world = device.world;
  private final HostLink wifi = device.link("wifi", "delay=10ms");

  @Test
  void aLinkThatGoesDownIsLeftAtOnceAndUsedAgainAtAnotherAddress() {
    HostLink cell = device.link("cell", Device.DEAR, "delay=30ms");
    device.start().flow.poisson(20);
    world.runFor(10 * SECOND);
    wifi.setUp(false);
    TrackedMessage next = device.flow.send();
    world.runFor(150 * MILLISECOND);
    assertThat(next.arrived()).isTrue();
    world.runFor(60 * SECOND);
    assertThat(device.path("wifi").state()).isEqualTo(PathReport.State.CLOSED);

    wifi.moveTo(world.network().freshAddress());
    wifi.setUp(true);
    world.runFor(SECOND);
    assertThat(device.shareOf(cell, 10 * SECOND)).isLessThan(0.03);
  }

  @Test
  void aLinkThatAppearsLaterJoinsTheSession() {
    HostLink cell = device.link("cell", Device.DEAR, "delay=30ms");
    wifi.setUp(false);
    device.start().flow.poisson(20);
    world.runFor(10 * SECOND);
    cell.setUp(false);
    wifi.setUp(true);
    TrackedMessage next = device.flow.send();
    world.runFor(300 * MILLISECOND);

    assertThat(next.succeeded()).isTrue();
    assertThat(device.host.peerChanges()).hasSize(1);
  }

  @Test
  void anIdleSessionOutlivesEitherLinkWithoutSuspicion() {
    HostLink cell = device.link("cell", Device.DEAR, "delay=30ms");
    device.start();
    for (HostLink link : List.of(wifi, cell, wifi)) {
      world.runFor(600 * SECOND);
      device.cut(link);
      world.runFor(600 * SECOND);
      device.heal(link);
    }

    assertThat(device.host.peerChanges()).hasSize(1);
    assertThat(device.hub.peerChanges()).hasSize(1);
  }

  @Test
  void twoEndsThatBothMoveFindEachOtherIfOneDatagramGetsThrough() {
    device.start().world.runFor(SECOND);
    List<SimDatagram> sent = new ArrayList<>();
    world.network().tap(sent::add);
    device.cut(wifi);
    TrackedMessage message = device.flow.send();
    world.runFor(MILLISECOND);
    device.host.move();
    device.hub.move();
    device.heal(wifi);
    world.network().inject(wifi.address(), device.hub.address(), sent.get(0).bytes());
    world.runFor(SECOND);

    assertThat(message.succeeded()).isTrue();
    assertThat(sent).hasSizeLessThan(20);
  }

  @Test
  void aPeerWithTwoAddressesIsReachedAtEither() {
    device.hub.links().add(LinkTerms.named("east"));
    HostLink west = device.hub.links().add(LinkTerms.named("west"));
    wifi.join(west, Faults.parse("delay=40ms"));
    device.host.listAll(device.hub);
    device.start().flow.poisson(20);
    world.runFor(10 * SECOND);
    device.cut(wifi);

    assertThat(world.measure(device.host, device.hub, 10 * SECOND).waitMs(1)).isLessThan(300);
    assertThat(device.path("wifi+west#2").state()).isEqualTo(PathReport.State.ACTIVE);
  }

  @Test
  void tcpCarriesMessagesWhileUdpIsBlockedAndNoLonger() {
    device.host.links().useTcp();
    device.hub.links().useTcp();
    int[] overTcp = {0};
    world.network().tap(datagram -> overTcp[0] += datagram.tcp() ? 1 : 0);
    device.out(wifi).dropIf(datagram -> !datagram.tcp());
    device.start().flow.poisson(20);
    for (int round = 0; round < 2; round++) {
      world.runFor(3 * SECOND);
      assertThat(world.measure(device.host, device.hub, 100 * SECOND).waitMs(1)).isLessThan(50);
      assertThat(device.path("wifi/tcp").state()).isEqualTo(PathReport.State.ACTIVE);
      assertThat(device.host.report(device.hub).traffic().repair().bytesSent()).isZero();

      device.out(wifi).dropIf(datagram -> false);
      world.runFor(10 * SECOND);
      overTcp[0] = 0;
      world.runFor(100 * SECOND);
      assertThat(overTcp[0]).isZero();
      device.out(wifi).dropIf(datagram -> !datagram.tcp());
    }
    assertThat(device.host.peerChanges()).hasSize(1);
  }

  @Test
  void anOlderPeerGetsOnePathAtATimeAndTheCheapestThatWorks() {
    HostLink cell = device.link("cell", Device.DEAR, "delay=30ms");
    device.hub.start(device.hub.settings().with(Capabilities.NONE));
    world
        .network()
        .tap(each -> assertThat(each.bytes()[0]).isNotEqualTo((byte) Envelope.PATH_PACKET));
    device.start().flow.poisson(20);
    CostMeter meter = world.meter(device.host, device.hub);
    assertThat(device.shareOf(cell, 10 * SECOND)).isZero();

    device.cut(wifi);
    world.runFor(30 * SECOND);
    device.heal(wifi);
    world.runFor(3 * SECOND);
    assertThat(device.shareOf(cell, 10 * SECOND)).isZero();
    assertThat(meter.read().waitMs(1)).isLessThan(2500);
  }

  @Test
  void aLinksBudgetHoldsInBothDirectionsAndBindsNoOtherLink() {
    long hourNs = 3600 * SECOND;
    LinkTerms terms =
        new LinkTerms("cell", LinkPrices.UNSTATED, BudgetTerms.of(500_000, hourNs), null);
    HostLink cell = device.link(terms, Faults.parse("delay=5ms"));
    device.start().flow.budget(50_000).poisson(2);
    world.runFor(SECOND);
    device.hub.flow(device.host, "down").size(200).budget(50_000).poisson(2);

    assertThat(world.measure(device.host, device.hub, hourNs / 4).waitMs(1)).isLessThan(50);
    device.cut(wifi);
    world.runFor(hourNs / 4);
    device.host.start();
    world.runFor(hourNs / 2);
    assertThat(device.bytes(cell)).isBetween(300_000L, 500_000L);
    assertThat(device.host.endpoint().links(0).get(1).budget()).isNotNull();

    device.heal(wifi);
    world.runFor(30 * SECOND);
    assertThat(world.measure(device.host, device.hub, 60 * SECOND).waitMs(1)).isLessThan(50);
  }
}
