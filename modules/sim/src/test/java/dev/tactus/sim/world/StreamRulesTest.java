package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Failure.Cause;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Time;
import java.util.List;
import org.junit.jupiter.api.Test;

class StreamRulesTest extends TwoHostTestBase {
  @Test
  void aNewSenderUnderTheSameNameOpensANewEpoch() {
    connect();
    a.start();
    TrackedMessage second = flow.send();

    succeedWithin(SECOND, flow);
    assertThat(second.id().epoch()).isNotEqualTo(flow.messages().get(0).id().epoch());
    assertThat(second.marked()).isFalse();
  }

  @Test
  void storedEpochsDrainOldestFirst() {
    world.partition(a, b);
    flow.stored().size(3_000);
    for (int life = 0; life < 3; life++) {
      flow.send(20);
      a.start();
    }
    world.link(a, b, LOSSY);
    world.heal(a, b);

    succeedWithin(10 * SECOND, flow);
    assertThat(flow.messages().stream().map(m -> m.id().epoch()).distinct()).hasSize(3);
    assertThat(flow.messages().stream().map(TrackedMessage::readyNs).toList()).isSorted();
  }

  @Test
  void aStoredMessageWhoseConfirmationWasLostIsNotDeliveredAgain() {
    flow.stored();
    connect();
    b.to(a).cut();
    TrackedMessage message = flow.send();
    world.runFor(SECOND);
    a.start();
    b.to(a).heal();

    succeedWithin(2 * SECOND, flow);
    assertThat(message.timesTaken()).isEqualTo(1);
  }

  @Test
  void theReceiverSkipsToTheLowestUnconfirmedSequenceAndOverHoles() {
    flow.stored().skip(1_000_000).send();
    TrackedMessage afterAHole = flow.skip(5_000_000_000L).send();

    succeedWithin(SECOND, flow);
    assertThat(afterAHole.id().sequence()).isEqualTo(5_001_000_001L);
  }

  @Test
  void theReceiverDropsWhatExpiresUntaken() {
    connect();
    b.handle("orders", HandlerModel.ABSENT);
    TrackedMessage stale = flow.deadline(SECOND).send();
    TrackedMessage fresh = flow.deadline(3 * SECOND).send();
    world.runFor(SECOND + 50 * MILLISECOND);
    b.handle("orders", HandlerModel.INSTANT);
    world.settle(SECOND);

    assertThat(stale.arrived()).isTrue();
    assertThat(stale.timesTaken()).isZero();
    assertThat(stale.failure().cause()).isEqualTo(Cause.EXPIRED);
    assertThat(fresh.succeeded()).isTrue();
  }

  @Test
  void aBlockedSenderIsAnsweredAtOnceEvenAtMeteredPrices() {
    a.start(withPolicy("a", priced(Prices.METERED)));
    connect();
    flow.closedLoop(1);
    world.runFor(10 * SECOND);

    succeedWithin(SECOND, flow);
    assertThat(flow.messages().subList(1, flow.messages().size()))
        .allMatch(message -> message.endedNs() - message.sentNs() < 21 * MILLISECOND);
  }

  @Test
  void nothingIsHeldPastANearDeadline() {
    a.start(withPolicy("a", priced(Prices.METERED)));
    flow.poisson(200);
    world.runFor(10 * SECOND);
    flow.deadline(30 * MILLISECOND);
    world.runFor(SECOND);

    succeedWithin(SECOND, flow);
  }

  @Test
  void stuckChannelsLeaveRoomForAnother() {
    b.start(withLimits("b", room(1 << 20)));
    for (String channel : List.of("x", "y", "z")) {
      b.handle(channel, HandlerModel.STUCK);
      Flow stuck = a.flow(b, channel).size(1_000);
      stuck.send(2_000);
      world.runFor(3 * SECOND);
      assertThat(stuck.bytesDelivered(0, Time.NEVER)).isBetween(1L, 1L << 19);
    }
    List<TrackedMessage> others = flow.size(1_000).send(2_000);

    assertThat(world.runUntil(() -> flow.open() == 0, 10 * SECOND)).isTrue();
    assertThat(others).allMatch(TrackedMessage::succeeded);
  }

  @Test
  void stuckPeersLeaveRoomForAnother() {
    b.start(withLimits("b", new Limits(1 << 16, 1 << 20, 1 << 20, 10, 10)));
    b.handle("stuck", HandlerModel.STUCK);
    for (String name : List.of("x", "y", "z")) {
      world.start(name).list(b).flow(b, "stuck").size(1_000).send(2_000);
      world.runFor(3 * SECOND);
    }
    List<TrackedMessage> others = flow.size(1_000).send(2_000);

    assertThat(world.runUntil(() -> flow.open() == 0, 10 * SECOND)).isTrue();
    assertThat(others).allMatch(TrackedMessage::succeeded);
  }

  @Test
  void largeMessagesOnManyChannelsNeverDeadlockHalfSent() {
    Limits limits = room(200_000);
    b.start(withLimits("b", limits));
    world.link(a, b, LOSSY);
    Flow[] flows = new Flow[6];
    for (int i = 0; i < flows.length; i++) {
      flows[i] = a.flow(b, "big" + i).size(limits.largestAcceptable());
      flows[i].send(2);
    }

    succeedWithin(60 * SECOND, flows);
  }

  @Test
  void closeSaysGoodbye() {
    connect();
    a.close(SECOND);
    world.runFor(100 * MILLISECOND);

    assertThat(a.isUp()).isFalse();
    assertThat(b.report(a).state()).isEqualTo(PeerState.SUSPECTED);
  }

  @Test
  void closeDrainsUnderLossAndFailsWhatIsLeft() {
    world.link(a, b, LOSSY);
    b.handle("stuck", HandlerModel.STUCK);
    List<TrackedMessage> deliverable = flow.send(200);
    TrackedMessage stuck = a.flow(b, "stuck").send();
    a.close(5 * SECOND);
    world.runFor(6 * SECOND);

    assertThat(deliverable).allMatch(TrackedMessage::succeeded);
    assertFailed(stuck, Cause.CLOSED, true);
  }

  @Test
  void anUnlistedPeerIsProbedOnlyWhileMessagesWaitForIt() {
    connect();
    a.crash();
    world.runFor(10 * SECOND);
    List<SimDatagram> sent = capture(b);
    world.runFor(60 * SECOND);
    assertThat(sent).isEmpty();

    Flow reply = b.flow(a, "replies");
    reply.send();
    world.runFor(10 * SECOND);
    assertThat(sent).isNotEmpty();
    a.start();
    succeedWithin(3 * SECOND, reply);
  }

  @Test
  void atTheLimitTheLongestSilentPeerIsForgottenAndSeesARestart() {
    b.start(withLimits("b", new Limits(1 << 20, 1 << 22, 1 << 24, 2, 10)));
    connect();
    b.to(a).cut();
    TrackedMessage open = flow.send();
    world.runFor(50 * MILLISECOND);
    world.partition(a, b);
    world.runFor(10 * SECOND);
    Host c = world.start("c").list(b);
    Host d = world.start("d").list(b);
    c.flow(b, "orders").send();
    d.flow(b, "orders").send();
    world.runFor(SECOND);
    assertThat(b.peerChanges())
        .filteredOn(notice -> notice.event() == PeerEvent.FORGOTTEN)
        .extracting(Host.PeerChange::peer)
        .containsExactly("a");

    c.crash();
    world.runFor(10 * SECOND);
    world.heal(a, b);
    succeedWithin(5 * SECOND, flow);
    assertThat(open.marked()).isTrue();
    assertThat(events(a)).contains(PeerEvent.RESTARTED);
  }

  @Test
  void aDrainedChannelFreesItsSlot() {
    Limits two = new Limits(1 << 20, 1 << 22, 1 << 24, 10, 2);
    a.start(withLimits("a", two));
    b.start(withLimits("b", two));
    world.link(a, b, LOSSY);
    for (int round = 0; round < 50; round++) {
      Flow first = a.flow(b, "first" + round);
      Flow second = a.flow(b, "second" + round);
      first.send();
      second.send();
      TrackedMessage third = a.flow(b, "third" + round).send();

      succeedWithin(5 * SECOND, first, second);
      assertFailed(third, Cause.TOO_MANY_CHANNELS, false);
    }
  }
}
