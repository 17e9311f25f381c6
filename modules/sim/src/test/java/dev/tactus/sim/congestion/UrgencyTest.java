package dev.tactus.sim.congestion;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.TrackedMessage;
import java.util.DoubleSummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Channels at the metered prices fill a link of 256 kbit/s, and others want it too. */
class UrgencyTest {
  private final FlowFixture link =
      FlowFixture.of("rate=256kbit,delay=50ms,queue=2s,mtu=1472", Prices.METERED, 1472);

  @ParameterizedTest
  @CsvSource({"1,1000", "8,1000", "64,200"})
  void anAlarmPassesTheLogsHoweverManyTheyAre(int channels, int logBytes) {
    for (int i = 0; i < channels; i++) {
      backlog("logs-" + i, Prices.METERED, logBytes);
    }
    DoubleSummaryStatistics confirmedMs = new DoubleSummaryStatistics();
    Flow alarms = flow("alarms", Prices.REALTIME, 16_000);
    for (int i = 0; i < 5; i++) {
      link.world().runFor(11 * SECOND + i * 300 * MILLISECOND);
      TrackedMessage alarm = alarms.send();
      link.world().runUntil(alarm::ended, 60 * SECOND);
      confirmedMs.accept(Time.toMs(alarm.endedNs() - alarm.sentNs()));
    }
    System.out.println("  " + confirmedMs);
    assertThat(confirmedMs.getAverage()).isLessThan(1200);
  }

  @Test
  void cheapChannelsShareASixteenthBesideDearOnesThatWantItAll() {
    Flow dearest = backlog("alarms", Prices.REALTIME, 1000);
    Flow calls = backlog("calls", Prices.BALANCED, 1000);
    Flow free = backlog("logs", new Prices(1, 0, 0), 1000);
    link.run(40);
    assertThat(share(dearest, calls, free)).isBetween(0.9, 0.95);
    assertThat(share(calls, free)).isBetween(0.45, 0.55);
  }

  @Test
  void atOnePriceSmallMessagesGoFirst() {
    Flow small = backlog("small", Prices.METERED, 200);
    Flow large = backlog("large", Prices.METERED, 4000);
    link.run(40);
    assertThat(share(small, large)).isBetween(0.9, 0.95);
  }

  @Test
  void equalsShareEqually() {
    Flow one = backlog("one", Prices.METERED, 1000);
    Flow other = backlog("other", Prices.METERED, 1000);
    link.run(20);
    assertThat(share(one, other)).isBetween(0.48, 0.52);
  }

  private Flow flow(String channel, Prices prices, int bytes) {
    link.a().policy(channel, new ChannelPolicy(prices, StrategyKind.AUTO, true));
    return link.a().flow(link.b(), channel).size(bytes);
  }

  private Flow backlog(String channel, Prices prices, int bytes) {
    return flow(channel, prices, bytes).saturate(100_000);
  }

  /** The first flow's share of what these flows delivered. */
  private static double share(Flow first, Flow... others) {
    long own = first.bytesDelivered(0, Time.NEVER);
    double all = own;
    for (Flow other : others) {
      all += other.bytesDelivered(0, Time.NEVER);
    }
    return own / all;
  }
}
