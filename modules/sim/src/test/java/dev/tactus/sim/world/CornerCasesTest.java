package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Failure.Cause;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.Envelope;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Corner cases that the swarm reaches only by chance, each as a minimal test. */
class CornerCasesTest extends TwoHostTestBase {
  @Test
  void aBlackHoleIsFoundThoughSuspicionComesSoonerThanAProbe() {
    world.link(a, b, Faults.parse("delay=165ms"));
    a.to(b).mtu(600);
    a.start(new EndpointSettings("a", ChannelPolicy.DEFAULT, 0, 435_000_000, 1200, Limits.DEFAULT));
    flow.size(900).send(40);

    succeedWithin(20 * SECOND, flow);
  }

  @Test
  void aMessageThatRepeatedRejectionsCrowdOutOfEveryPacketIsSplit() {
    a.handle("replies", HandlerModel.rejecting(1));
    connect();
    world.link(a, b, Faults.parse("delay=200ms"));
    b.flow(a, "replies").size(10).send(20);
    world.runFor(SECOND / 4);
    long before = a.to(b).datagrams();

    TrackedMessage large = flow.size(1080).send();
    world.runFor(SECOND / 10);

    assertThat(a.to(b).datagrams() - before).isLessThan(5);
    succeedWithin(5 * SECOND, flow);
    assertThat(large.succeeded()).isTrue();
  }

  @Test
  void aRoomSmallerThanTheUsualFirstCreditStillTakesMessages() {
    b.start(withLimits("b", room(4_000)));
    b.handle("stuck", HandlerModel.STUCK);
    a.flow(b, "stuck").send(100);
    world.runFor(SECOND);
    flow.send(100);

    assertThat(world.runUntil(() -> flow.open() == 0, 5 * SECOND)).isTrue();
    assertThat(flow.messages()).allMatch(TrackedMessage::succeeded);
  }

  @Test
  void aChannelThatFindsNoRoomWaitsQuietlyForIt() {
    b.start(withLimits("b", room(32_000)));
    Flow[] flows = new Flow[40];
    for (int i = 0; i < flows.length; i++) {
      b.handle("ch" + i, HandlerModel.STUCK);
      flows[i] = a.flow(b, "ch" + i).size(800);
      flows[i].send();
    }
    world.runFor(3 * SECOND);
    assertThat(flows).anyMatch(each -> !each.messages().get(0).arrived());

    assertThat(world.measure(a, b, 20 * SECOND).datagrams()).isLessThan(40);
    for (int i = 0; i < flows.length; i++) {
      b.handle("ch" + i, HandlerModel.INSTANT);
    }
    succeedWithin(30 * SECOND, flows);
  }

  @Test
  void aStoredMessageThatFailsAtOnceAfterARestartMayHaveBeenDelivered() {
    connect();
    a.handle("replies", HandlerModel.STUCK);
    TrackedMessage reply = b.flow(a, "replies").stored().send();
    world.runFor(SECOND);
    b.start();

    assertFailed(reply, Cause.UNKNOWN_PEER, true);
  }

  @Test
  void forgettingOnePeerIsNoRestartToAnotherInMidHandshake() {
    b.list(world.start("c"));
    a.to(b).dropIf(datagram -> datagram.bytes()[0] == (byte) Envelope.PACKET);
    TrackedMessage message = flow.send();
    world.runFor(SECOND);
    b.remove("c");
    world.runFor(15 * SECOND);
    a.to(b).dropIf(datagram -> false);

    succeedWithin(5 * SECOND, flow);
    assertThat(message.marked()).isFalse();
    assertThat(events(a)).doesNotContain(PeerEvent.RESTARTED);
  }

  @Test
  void aMessageLeavesEvenIfWaitingIsFree() {
    a.start(withPolicy("a", priced(new Prices(1, 0.001, 0))));
    flow.steady(0.05);
    world.runFor(300 * SECOND);

    succeedWithin(6 * SECOND, flow);
    assertThat(flow.messages()).allMatch(message -> message.waitMs() < 5_000);
  }

  @Test
  void newKeysDoNotHastenTheProbesTowardASilentPeer() {
    b.crash();
    flow.send();
    world.runFor(10 * SECOND);
    List<SimDatagram> sent = capture(a);
    a.keys(List.of(new byte[32]));
    world.runFor(5 * SECOND);

    assertThat(sent).hasSizeBetween(1, 5);
    b.keys(List.of(new byte[32])).start();
    succeedWithin(3 * SECOND, flow);
  }

  @Test
  void channelsOpenedBeforeThePeersLimitWasKnownTakeTurnsAtItsSlots() {
    b.start(withLimits("b", new Limits(1 << 20, 1 << 22, 1 << 24, 10, 1)));
    Flow other = a.flow(b, "other");
    for (int round = 0; round < 3; round++) {
      flow.send();
      other.send();
      succeedWithin(SECOND, flow, other);
    }
    for (Flow each : List.of(flow, other, flow)) {
      each.send();
      succeedWithin(SECOND, each);
    }
  }

  @Test
  void aPeerThatWasForgottenStillAnswersForWhatItLeftWithTheHandlers() {
    b.start(withLimits("b", room(100_000)));
    b.handle("orders", HandlerModel.STUCK);
    flow.size(1_000).send(200);
    for (int i = 0; i < 5; i++) {
      world.runFor(3 * SECOND);
      b.remove("a");
    }
    world.runFor(3 * SECOND);

    assertThat(flow.bytesDelivered(0, Time.NEVER)).isLessThan(100_000);
    b.handle("orders", HandlerModel.INSTANT);
    succeedWithin(5 * SECOND, flow);
  }
}
