package dev.tactus.sim.budget;

import static dev.tactus.protocol.api.Time.SECOND;
import static dev.tactus.sim.budget.MeteredLink.DAY;
import static dev.tactus.sim.budget.MeteredLink.HOUR;
import static dev.tactus.sim.budget.MeteredLink.MINUTE;
import static dev.tactus.sim.budget.MeteredLink.deliveredBytes;
import static dev.tactus.sim.budget.MeteredLink.waitMs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Trouble;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.TrackedMessage;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class BudgetRulesTest {
  private static final long MB = 1_000_000;
  private static final String CLEAN = "delay=50ms";
  private static final String LOSSY = "delay=50ms,loss=5%";

  @Test
  void anIdleHubKeepsToTheBudgetOfItsDeviceAndSuspectsNothing() {
    MeteredLink link = new MeteredLink(MB, DAY, CLEAN);
    link.world.runFor(6 * HOUR);
    assertThat(4 * link.billedBytes()).isLessThan(MB / 4);
    assertThat(link.report().spentBytes()).isEqualTo(link.billedBytes());
    assertThat(link.report().forecastBytes())
        .isCloseTo(4 * link.billedBytes(), withinPercentage(5));
    assertThat(link.hub.peerChanges())
        .extracting(Host.PeerChange::event)
        .containsOnly(PeerEvent.UP);

    link.device.crash();
    link.world.runFor(110 * SECOND);
    assertThat(link.hub.peerChanges()).last().matches(c -> c.event() == PeerEvent.SUSPECTED);
  }

  @ParameterizedTest
  @EnumSource(names = {"HEARTBEAT", "SENDER", "RECEIVER"})
  void thePapersRepeatsYieldToABudget(StrategyKind strategy) {
    ChannelPolicy policy = new ChannelPolicy(Prices.REALTIME, strategy, true);
    EndpointSettings eager =
        new EndpointSettings("hub", policy, SECOND / 30, 5 * SECOND, 1200, Limits.DEFAULT);
    MeteredLink link = new MeteredLink(MeteredLink.SEED, 3 * MB, 10 * SECOND, "delay=250ms", eager);
    link.world.runFor(5 * SECOND);
    long before = link.billedBytes();

    link.hub.flow(link.device, "file").size(1_000_000).send();
    link.world.settle(60 * SECOND);

    assertThat(link.billedBytes() - before).isLessThan(3 * MB);
  }

  @Test
  void probesOfAnAbsentPeerFitToo() {
    MeteredLink link = new MeteredLink(MB, DAY, CLEAN);
    link.hub.crash();
    Flow logs = link.up("logs", Prices.METERED, 100).poisson(0.01);
    link.world.runFor(DAY);
    assertThat(link.worstPeriodBytes()).isLessThan(MB / 2);

    logs.stop();
    link.hub.start();
    link.world.settle(4 * HOUR);
    assertThat(logs.messages()).allMatch(TrackedMessage::succeeded);
  }

  @Test
  void redundancyGoesBeforeAnyChannelWaits() {
    MeteredLink ample = new MeteredLink(1000 * MB, HOUR, LOSSY);
    ample.up("alarms", Prices.REALTIME, 300).poisson(0.3);
    ample.world.runFor(15 * MINUTE);
    assertThat(4 * ample.billedBytes()).isGreaterThan(MB);

    MeteredLink link = new MeteredLink(MB, HOUR, LOSSY);
    Flow alarms = link.up("alarms", Prices.REALTIME, 300).poisson(0.3);
    Flow logs = link.up("logs", Prices.METERED, 300).poisson(0.02);
    link.world.runFor(HOUR);
    assertThat(link.worstPeriodBytes()).isBetween(8 * MB / 10, MB);
    assertThat(link.device.warnings()).isEmpty();
    assertThat(waitMs(alarms, 0.5)).isLessThan(60);
    assertThat(waitMs(logs, 0.5)).isLessThan(60);
  }

  @Test
  void cheapChannelsWaitInTheOrderOfTheirPricesAndSaySo() {
    MeteredLink link = new MeteredLink(MB, HOUR, CLEAN);
    Flow alarms = link.up("alarms", Prices.REALTIME, 100).steady(0.05);
    Flow calls = link.up("calls", Prices.BALANCED, 1000).steady(0.5);
    Flow logs = link.up("logs", Prices.METERED, 100).deadline(10 * MINUTE).steady(0.1);
    link.world.runFor(HOUR);
    assertThat(link.worstPeriodBytes()).isBetween(9 * MB / 10, MB);
    assertThat(waitMs(alarms, 0.99)).isLessThan(60);
    assertThat(deliveredBytes(calls)).isGreaterThan(MB / 2);
    assertThat(link.device.report(link.hub).trouble().cause()).isEqualTo(Trouble.Cause.BUDGET);
    assertThat(link.device.warnings()).hasSize(1);

    Failure failure = logs.messages().get(logs.messages().size() / 2).failure();
    assertThat(failure.cause()).isEqualTo(Failure.Cause.EXPIRED);
    assertThat(failure.mayHaveBeenDelivered()).isFalse();
    assertThat(failure.detail()).contains("ahead of our budget");
  }

  @ParameterizedTest
  @ValueSource(longs = {40_000, 200_000, 2 * MB})
  void floodsInBothDirectionsShareTheBudget(long bytes) {
    MeteredLink link = new MeteredLink(bytes, HOUR, "delay=5ms,loss=5%");
    link.world.runFor(10 * MINUTE);
    List<Flow> flows =
        List.of(
            link.up("one", Prices.BALANCED, 500),
            link.up("two", Prices.BALANCED, 500),
            link.down("three", Prices.BALANCED, 500));
    flows.forEach(flow -> flow.saturate(100_000));
    link.world.runFor(4 * HOUR);
    System.out.println("  " + flows.stream().map(MeteredLink::deliveredBytes).toList());
    assertThat(link.worstPeriodBytes()).isBetween(bytes / 2, bytes);
    assertThat(flows).allMatch(flow -> deliveredBytes(flow) > bytes / 20);
    assertThat(link.hub.warnings()).anyMatch(line -> line.contains("ahead of its budget"));
  }

  @ParameterizedTest
  @CsvSource({"10, 400000", "0.01, 200000"})
  void aLargeMessageIsNotKeptWaitingByABacklogThatIsNoDearer(double perWaitMs, int bytes) {
    MeteredLink link = new MeteredLink(10 * MB, 31 * 24 * HOUR, CLEAN);
    link.up("logs", Prices.METERED, 1000).saturate(20_000);
    link.world.runFor(2 * HOUR);
    TrackedMessage large = link.up("large", Prices.METERED.withPerWaitMs(perWaitMs), bytes).send();

    link.world.runFor(48 * HOUR);

    assertThat(large.succeeded()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 1000})
  void channelsOfOnePriceTakeTurnsWhateverTheirSizes(int bytes) {
    MeteredLink link = new MeteredLink(MB, HOUR, CLEAN);
    link.up("small", Prices.METERED, bytes).saturate(20_000);
    link.world.runFor(MINUTE);
    Flow large = link.up("large", Prices.METERED, 3000).steady(0.02);
    link.world.runFor(10 * MINUTE);
    large.stop();
    link.world.runFor(MINUTE);
    assertThat(large.messages()).hasSizeGreaterThan(10).allMatch(TrackedMessage::succeeded);
  }

  @Test
  void severalPeersShareOneBudget() {
    MeteredLink link = new MeteredLink(MB, HOUR, CLEAN);
    List<Flow> flows = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      Host other = link.world.start("other" + i).keys(link.device.keys()).list(link.device);
      link.world.link(other, link.device, Faults.parse(CLEAN));
      flows.add(i < 3 ? other.flow(link.device, "in") : link.device.list(other).flow(other, "out"));
    }
    link.world.runFor(30 * MINUTE);
    assertThat(2 * link.billedBytes()).isLessThan(MB / 4);

    flows.forEach(flow -> flow.size(1000).steady(0.2));
    link.world.runFor(2 * HOUR);
    System.out.println("  " + flows.stream().map(MeteredLink::deliveredBytes).toList());
    assertThat(link.worstPeriodBytes()).isBetween(8 * MB / 10, MB);
    assertThat(flows).allMatch(flow -> deliveredBytes(flow) > MB / 20);
  }

  @ParameterizedTest
  @EnumSource(StrategyKind.class)
  void everyStrategyKeepsToIt(StrategyKind strategy) {
    MeteredLink link = new MeteredLink(MB, HOUR, LOSSY);
    link.device.policy("c", new ChannelPolicy(Prices.REALTIME, strategy, true));
    Flow flow = link.device.flow(link.hub, "c").size(1000).steady(0.4);
    link.outagesEvery(HOUR);
    link.world.runFor(70 * MINUTE);
    assertThat(link.worstPeriodBytes()).isLessThanOrEqualTo(MB);
    assertThat(deliveredBytes(flow)).isPositive();
  }

  @Test
  void aStoredBudgetSurvivesACrashLoop() {
    MeteredLink link = new MeteredLink(MB, HOUR, CLEAN);
    link.up("logs", Prices.BALANCED, 1000).saturate(200_000);
    for (int i = 0; i < 55; i++) {
      link.world.runFor(MINUTE);
      link.device.start();
    }
    assertThat(link.billedBytes()).isBetween(7 * MB / 10, MB);
    assertThat(link.report().spentBytes()).isBetween(link.billedBytes() - 20_000, MB);
  }

  @Test
  void theLargestMessageThatIsAcceptedArrives() {
    MeteredLink link = new MeteredLink(10 * MB, 31 * DAY, LOSSY);
    TrackedMessage large = link.up("files", Prices.METERED, 427_572).send();
    link.world.settle(20 * HOUR);
    assertThat(large.succeeded()).isTrue();
  }

  @Test
  void aLargerOneFailsAtOnceAtEitherEnd() {
    MeteredLink link = new MeteredLink(10 * MB, 31 * DAY, CLEAN);
    link.world.runFor(MINUTE);
    TrackedMessage up = link.up("files", Prices.METERED, 500_000).send();
    TrackedMessage down = link.down("files", Prices.METERED, 500_000).send();
    assertThat(up.failure().cause()).isEqualTo(Failure.Cause.TOO_LARGE);
    assertThat(down.failure().cause()).isEqualTo(Failure.Cause.TOO_LARGE);
  }

  @Test
  void anOlderPeerGetsTheHeartbeatsThatItAsksForAndIsNamed() {
    EndpointSettings older = EndpointSettings.named("hub").without(Capability.BUDGET);
    MeteredLink link = new MeteredLink(MeteredLink.SEED, MB, DAY, CLEAN, older);
    link.world.runFor(5 * MINUTE);
    assertThat(link.hub.peerChanges())
        .extracting(Host.PeerChange::event)
        .containsOnly(PeerEvent.UP);
    assertThat(link.device.warnings()).singleElement().asString().contains("hub is of an older");
  }

  @Test
  void strangersCannotMakeMessagesWait() {
    MeteredLink link = new MeteredLink(MB, DAY, CLEAN);
    link.world.runFor(MINUTE);
    byte[] packet = new byte[1000];
    packet[0] = (byte) 0xc4;
    for (int i = 0; i < 2000; i++) {
      link.world.network().inject(link.hub.address(), link.device.address(), packet);
    }
    TrackedMessage log = link.up("logs", Prices.METERED, 100).send();
    link.world.settle(5 * SECOND);
    assertThat(log.succeeded()).isTrue();
  }
}
