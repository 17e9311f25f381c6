package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Failure.Cause.REPLACED;
import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Capabilities;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Limits;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A newer message replaces an older one of its key. */
class ReplacingTest extends TwoHostTestBase {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void afterAnOutageOnlyTheNewestOfEachKeyArrives(boolean olderPeer) {
    if (olderPeer) {
      restartWithoutCapabilities();
    }
    connect();
    world.partition(a, b);
    TrackedMessage plain = flow.send();
    List<TrackedMessage> keyed = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      keyed.add(flow.replacing("key" + i % 2).send());
      world.runFor(5 * MILLISECOND);
    }
    world.runFor(SECOND);
    assertThat(flow.open()).as("the replaced ones end while the link is down").isEqualTo(3);
    world.heal(a, b);
    world.settle(10 * SECOND);

    assertThat(keyed.stream().filter(TrackedMessage::arrived)).isEqualTo(keyed.subList(198, 200));
    assertThat(plain.succeeded()).isTrue();
    assertFailed(keyed.get(0), REPLACED, true);
    assertFailed(keyed.get(197), REPLACED, false);
  }

  @Test
  void onAHealthyLinkWhatIsUnderWayStillSucceeds() {
    a.policy("orders", priced(Prices.REALTIME));
    connect();
    flow.replacing("gps").steady(200);
    world.runFor(2 * SECOND);
    succeedWithin(SECOND, flow);
  }

  @Test
  void ofABatchOnlyTheLastIsSent() {
    List<TrackedMessage> batch = flow.replacing("gps").send(3);
    world.settle(SECOND);
    assertFailed(batch.get(0), REPLACED, false);
    assertFailed(batch.get(1), REPLACED, false);
    assertThat(batch.get(2).succeeded()).isTrue();
  }

  @Test
  void aMessageThatIsRefusedReplacesNothing() {
    TrackedMessage older = flow.replacing("gps").send();
    assertFailed(
        flow.size(Limits.DEFAULT.messageBytes() + 1).send(), Failure.Cause.TOO_LARGE, false);
    world.settle(SECOND);
    assertThat(older.succeeded()).isTrue();
  }

  @Test
  void messagesThatTakeLongerToCrossThanToBeReplacedStillArrive() {
    connect();
    world.link(a, b, Faults.parse("delay=50ms,loss=10%"));
    flow.size(100_000).replacing("frame").steady(50);
    world.runFor(10 * SECOND);
    assertThat(flow.messages().stream().filter(message -> message.timesTaken() > 0))
        .hasSizeGreaterThan(5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatWaitsForItsHandlerIsWithdrawnUnlessThePeerIsOlder(boolean olderPeer) {
    if (olderPeer) {
      restartWithoutCapabilities();
    }
    world.link(a, b, LOSSY);
    b.handle("orders", HandlerModel.ABSENT);
    flow.replacing("gps");
    for (int i = 0; i < 20; i++) {
      flow.send();
      world.runFor(2 * SECOND);
    }
    b.handle("orders", HandlerModel.INSTANT);
    world.settle(10 * SECOND);
    assertThat(flow.messages().stream().filter(message -> message.timesTaken() > 0))
        .isEqualTo(flow.messages().subList(olderPeer ? 0 : 19, 20));
  }

  @Test
  void oneThatArrivedAndWhoseAckIsLostIsWithdrawnToo() {
    connect();
    b.handle("orders", HandlerModel.ABSENT);
    b.to(a).faults(Faults.parse("loss=100%"));
    TrackedMessage older = flow.replacing("gps").send();
    world.runFor(100 * MILLISECOND);
    TrackedMessage newer = flow.send();
    world.runFor(SECOND);
    assertFailed(older, REPLACED, true);
    world.link(a, b, CLEAN);
    world.runFor(SECOND);
    b.handle("orders", HandlerModel.INSTANT);
    world.settle(10 * SECOND);
    assertThat(List.of(older.timesTaken(), newer.timesTaken())).containsExactly(0, 1);
  }

  private void restartWithoutCapabilities() {
    b.crash();
    b.start(b.settings().with(Capabilities.NONE));
  }
}
