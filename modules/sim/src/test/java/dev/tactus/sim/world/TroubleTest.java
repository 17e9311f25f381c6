package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Trouble;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Trouble that leaves a peer up shows in its report and, once, in the log. */
class TroubleTest extends TwoHostTestBase {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aOneWayCutIsNamedByTheSideThatStillHears(boolean sending) {
    b.list(a);
    connect();
    a.to(b).cut();
    if (sending) {
      flow.steady(1);
    }
    world.runFor(17 * SECOND);
    assertTrouble(a, b, Trouble.Cause.ONE_WAY, "acks none of ours");
    world.runFor(60 * SECOND);
    assertThat(a.warnings()).singleElement().asString().startsWith("b: ").contains("firewalls");

    a.to(b).heal();
    world.runFor(4 * SECOND);
    assertThat(a.report(b).trouble()).isNull();
  }

  @Test
  void aOneWayCutThatLetsNoSessionBeginIsNamed() {
    b.list(a);
    a.to(b).cut();
    world.runFor(65 * SECOND);
    assertTrouble(a, b, Trouble.Cause.ONE_WAY, "hellos arrive");

    b.crash();
    world.runFor(12 * SECOND);
    assertThat(a.report(b).trouble()).isNull();
  }

  @Test
  void aWaitForAStuckHandlerIsNamedAtBothEnds() {
    b.start(withLimits("b", room(64_000))).handle("orders", HandlerModel.STUCK);
    flow.size(1_000).send(100);
    TrackedMessage expiring = flow.deadline(20 * SECOND).send();
    world.runFor(9 * SECOND);
    assertThat(a.warnings()).isEmpty();
    world.runFor(12 * SECOND);

    assertTrouble(a, b, Trouble.Cause.NO_CREDIT, "our channel 'orders'");
    assertTrouble(b, a, Trouble.Cause.NO_CREDIT, "our handler is stuck");
    assertThat(expiring.failure().detail()).contains("credit");
    b.handle("orders", HandlerModel.INSTANT);
    world.runFor(2 * SECOND);
    assertThat(a.report(b).trouble()).isNull();
    assertThat(b.report(a).trouble()).isNull();
  }

  @Test
  void aWaitForRoomNamesTheLimits() {
    b.start(withLimits("b", room(64_000))).handle("stuck", HandlerModel.STUCK);
    a.flow(b, "stuck").size(40_000).send();
    world.runFor(SECOND);
    flow.size(40_000).send();
    world.runFor(15 * SECOND);

    assertTrouble(b, a, Trouble.Cause.NO_CREDIT, "maxPeerBytes");
  }

  @Test
  void aSlowHandlerAndHeavyLossAreNoTrouble() {
    b.start(withLimits("b", room(64_000))).handle("orders", HandlerModel.slow(SECOND));
    world.link(a, b, CLEAN.withLoss(0.4));
    flow.size(1_000).send(400);
    world.runFor(300 * SECOND);

    assertThat(a.warnings()).isEmpty();
    assertThat(b.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"delay=100ms", "delay=5500ms"})
  void theSlowestLinkWithADeepQueueIsNoTrouble(String delay) {
    List.of(a, b).forEach(host -> host.start(patient(host.name(), Limits.DEFAULT)));
    world.link(a, b, Faults.parse(delay));
    a.to(b).through(new Bottleneck(4_800, 30 * SECOND));
    b.to(a).through(new Bottleneck(4_800, 30 * SECOND));
    flow.size(20_000).send(3);
    succeedWithin(1_000 * SECOND, flow);

    assertThat(a.warnings()).isEmpty();
    assertThat(b.warnings()).isEmpty();
  }

  private static void assertTrouble(Host host, Host peer, Trouble.Cause cause, String words) {
    Trouble trouble = host.report(peer).trouble();
    assertThat(trouble).isNotNull();
    assertThat(trouble.cause()).isEqualTo(cause);
    assertThat(trouble.text()).contains(words);
    assertThat(host.warnings()).anyMatch(line -> line.contains(words));
  }
}
