package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import org.junit.jupiter.api.Test;

class SuspicionTest {
  @Test
  void suspectsSoonerOnALinkThatHasNeverFaltered() {
    double steadyMs = detectionMs(false);
    double falteringMs = detectionMs(true);

    assertThat(steadyMs).isBetween(1000.0, 2000.0);
    assertThat(falteringMs).isBetween(4800.0, 5020.0);
  }

  @Test
  void suspectsNobodyInHoursOfThirtyPercentLoss() {
    HostPair pair = HostPair.of("delay=10ms,loss=30%", Prices.BALANCED);
    pair.world().runFor(3 * 3600 * SECOND);

    assertThat(pair.a().peerChanges()).extracting("event").containsExactly(PeerEvent.UP);
  }

  @Test
  void aStarvedProcessStillSuspectsADeadPeer() {
    HostPair pair = HostPair.of("delay=10ms", Prices.BALANCED);
    pair.flow().poisson(40);
    pair.world().runFor(5 * SECOND);
    pair.b().crash();
    for (int i = 0; i < 15; i++) {
      pair.world().runFor(400 * MILLISECOND);
      pair.a().pause();
      pair.world().runFor(600 * MILLISECOND);
      pair.a().resume();
    }

    assertThat(pair.a().peerChanges())
        .extracting("event")
        .containsExactly(PeerEvent.UP, PeerEvent.SUSPECTED);
  }

  private static double detectionMs(boolean falters) {
    HostPair pair =
        HostPair.of(
            "delay=10ms",
            HostPair.settings("a", Prices.BALANCED, StrategyKind.AUTO, 100 * MILLISECOND),
            HostPair.settings("b", Prices.BALANCED, StrategyKind.AUTO, 0));
    pair.world().runFor(900 * SECOND);
    if (falters) {
      pair.world().partition(pair.a(), pair.b());
      pair.world().runFor(1500 * MILLISECOND);
      pair.world().heal(pair.a(), pair.b());
    }
    pair.world().runFor(10 * SECOND);
    pair.b().crash();
    long crashedNs = pair.world().nowNs();
    pair.world().runUntil(() -> pair.report().state() == PeerState.SUSPECTED, 10 * SECOND);
    return Time.toMs(pair.world().nowNs() - crashedNs);
  }
}
