package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Failure.Cause;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.DeliveryId;
import dev.tactus.sim.check.NumberedPayloads;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GuaranteesTest extends TwoHostTestBase {
  @Test
  void replayedAndDamagedDatagramsDeliverNothing() {
    List<SimDatagram> captured = capture(a);
    flow.size(500).send(50);
    world.settle(SECOND);
    for (SimDatagram datagram : List.copyOf(captured)) {
      byte[] damaged = datagram.bytes().clone();
      damaged[damaged.length / 2] ^= 1;
      world.network().inject(datagram.source(), datagram.destination(), damaged);
      world.network().inject(datagram.source(), datagram.destination(), datagram.bytes());
    }
    world.runFor(SECOND);
    flow.send();

    succeedWithin(3 * SECOND, flow);
    assertThat(b.report(a).messages().delivered()).isEqualTo(51);
  }

  @ParameterizedTest
  @EnumSource(StrategyKind.class)
  void eachMessageComesOnceAndInOrderOverABadLink(StrategyKind strategy) {
    a.start(withPolicy("a", new ChannelPolicy(Prices.BALANCED, strategy, true)));
    world.link(a, b, Faults.parse("loss=20%,duplicate=5%,corrupt=2%,reorder=10ms"));
    SplittableRandom random = world.random();
    flow.sizes(() -> random.nextInt(8, 2_050)).send(1_500);
    flow.size(500_000).send();

    succeedWithin(40 * SECOND, flow);
    assertThat(flow.messages()).allMatch(message -> message.timesTaken() == 1);
    assertThat(flow.messages().stream().map(TrackedMessage::readyNs).toList()).isSorted();
  }

  @Test
  void aLossHoldsUpItsOwnOrderedChannelOnly() {
    connect();
    a.policy("loose", new ChannelPolicy(Prices.BALANCED, StrategyKind.AUTO, false));
    Flow loose = a.flow(b, "loose");
    a.to(b).dropIf(datagram -> datagram.length() > 900);
    TrackedMessage lost = flow.size(1_000).send();
    loose.size(1_000).send();
    world.runFor(5 * MILLISECOND);
    TrackedMessage behind = flow.size(10).send();
    TrackedMessage unordered = loose.size(10).send();
    TrackedMessage beside = a.flow(b, "other").size(10).send();
    world.runFor(15 * MILLISECOND);

    assertThat(List.of(unordered, beside)).allMatch(TrackedMessage::arrived);
    assertThat(List.of(lost, behind)).noneMatch(TrackedMessage::arrived);
    a.to(b).dropIf(datagram -> false);
    succeedWithin(SECOND, flow, loose);
  }

  @Test
  void aSendSucceedsOnlyAfterItsSlowHandlerAndCausesNoResends() {
    connect();
    b.handle("orders", HandlerModel.slow(30 * SECOND));
    TrackedMessage message = flow.send();
    world.runFor(SECOND);
    List<SimDatagram> later = capture(a);

    succeedWithin(31 * SECOND, flow);
    assertThat(message.endedNs() - message.readyNs()).isBetween(30 * SECOND, 31 * SECOND);
    assertThat(later).noneMatch(datagram -> NumberedPayloads.appearIn(datagram.bytes()));
  }

  @Test
  void aRejectionFailsThatSendWithItsReasonAndTheChannelGoesOn() {
    b.handle("orders", HandlerModel.rejecting(1));
    TrackedMessage refused = flow.send();
    world.settle(SECOND);
    b.handle("orders", HandlerModel.INSTANT);
    TrackedMessage next = flow.send();
    world.settle(SECOND);

    assertFailed(refused, Cause.REJECTED, true);
    assertThat(refused.failure().detail()).contains("not wanted");
    assertThat(next.succeeded()).isTrue();
  }

  @Test
  void aFailureSaysWhetherTheMessageMayHaveBeenDelivered() {
    world.partition(a, b);
    TrackedMessage neverLeft = flow.deadline(SECOND).send();
    world.runFor(2 * SECOND);
    world.heal(a, b);
    flow.deadline(Time.NEVER);
    connect();
    b.to(a).cut();
    TrackedMessage unanswered = flow.deadline(SECOND).send();
    world.settle(2 * SECOND);

    assertFailed(neverLeft, Cause.EXPIRED, false);
    assertFailed(unanswered, Cause.EXPIRED, true);
    assertThat(unanswered.endedNs() - unanswered.sentNs()).isEqualTo(SECOND);
  }

  @Test
  void sendsPastALimitFailWithTheirCause() {
    b.start(withLimits("b", new Limits(1_000, 1 << 20, 1 << 20, 10, 1024)));
    TrackedMessage tooLargeForPeer = flow.size(1_001).send();
    TrackedMessage justRight = flow.size(1_000).send();
    TrackedMessage toNobody = a.flow("nobody", "orders").send();
    world.settle(SECOND);

    assertFailed(tooLargeForPeer, Cause.TOO_LARGE, false);
    assertFailed(toNobody, Cause.UNKNOWN_PEER, false);
    assertThat(tooLargeForPeer.failure().detail()).containsPattern("1,?000");
    assertThat(justRight.succeeded()).isTrue();
  }

  @Test
  void anExpiredMessageLeavesNoGap() {
    connect();
    a.to(b).cut();
    TrackedMessage expiring = flow.size(5_000).deadline(100 * MILLISECOND).send();
    world.runFor(200 * MILLISECOND);
    a.to(b).heal();
    TrackedMessage next = flow.deadline(Time.NEVER).send();
    world.settle(2 * SECOND);

    assertThat(expiring.arrived()).isFalse();
    assertThat(next.succeeded()).isTrue();
  }

  @Test
  void aRestartedReceiverGetsTheUnconfirmedAgainMarkedAndUnderTheSameId() {
    connect();
    b.handle("orders", HandlerModel.STUCK);
    List<TrackedMessage> open = flow.send(3);
    world.runFor(SECOND);
    List<DeliveryId> ids = open.stream().map(TrackedMessage::id).toList();
    b.crash();
    b.handle("orders", HandlerModel.INSTANT).start();
    world.settle(6 * SECOND);
    TrackedMessage fresh = flow.send();

    succeedWithin(SECOND, flow);
    assertThat(open).allMatch(TrackedMessage::marked).extracting(TrackedMessage::id).isEqualTo(ids);
    assertThat(flow.messages().get(0).timesTaken()).isEqualTo(1);
    assertThat(fresh.marked()).isFalse();
    assertThat(events(a)).containsOnlyOnce(PeerEvent.RESTARTED);
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "HEARTBEAT", "RECEIVER_HEARTBEAT"})
  void aSilentPeerGetsOnlyProbesUntilItIsHeardAgain(StrategyKind strategy) {
    a.start(withPolicy("a", new ChannelPolicy(Prices.REALTIME, strategy, true)));
    flow.poisson(100);
    world.runFor(3 * SECOND);
    b.crash();
    world.runFor(6 * SECOND);
    List<SimDatagram> sent = capture(a);
    world.runFor(60 * SECOND);

    assertThat(sent).hasSizeBetween(1, 60).noneMatch(one -> NumberedPayloads.appearIn(one.bytes()));
    b.start();
    succeedWithin(10 * SECOND, flow);
  }

  @Test
  void theSenderStrategyRepeatsUntilAnswered() {
    a.start(withPolicy("a", new ChannelPolicy(Prices.BALANCED, StrategyKind.SENDER, true)));
    connect();
    world.partition(a, b);
    flow.send();
    world.runFor(60 * SECOND);
    long repeats = a.report(b).traffic().datagrams().get(Purpose.REPEAT);
    world.runFor(60 * SECOND);

    assertThat(a.report(b).traffic().datagrams().get(Purpose.REPEAT)).isGreaterThan(repeats + 10);
  }

  @Test
  void aChannelWithNoSubscriberHoldsItsMessagesWithinTheBoundAndPushesBack() {
    b.start(withLimits("b", room(100_000)));
    b.handle("orders", HandlerModel.ABSENT);
    flow.size(1_000).budget(200_000).steady(100);
    world.runFor(10 * SECOND);

    assertThat(flow.bytesDelivered(0, Time.NEVER)).isBetween(10_000L, 100_000L);
    assertThat(flow.messages()).noneMatch(TrackedMessage::ended);
    assertThat(flow.refused()).isGreaterThan(700);
    b.handle("orders", HandlerModel.INSTANT);
    succeedWithin(2 * SECOND, flow);
  }
}
