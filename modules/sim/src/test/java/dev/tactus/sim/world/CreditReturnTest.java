package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.wire.Envelope;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Credit that other peers or channels do not use. {@code b} has room for 1 MB. */
class CreditReturnTest extends TwoHostTestBase {
  private static final int ROOM = 1_000_000;
  private static final int LARGE = 700_000;

  private int devices;

  @BeforeEach
  void limitTheRoom() {
    b.start(withLimits("b", new Limits(ROOM, ROOM, ROOM, 10_000, 1024)));
  }

  @Test
  void theHundredthUploadIsAsQuickAsTheFirst() {
    List<Double> waitsMs = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      Flow state = device().flow(b, "state");
      TrackedMessage upload = state.size(50_000).send();
      assertThat(world.runUntil(upload::ended, 5 * SECOND)).as("upload %d", i).isTrue();
      waitsMs.add(upload.waitMs());
      state.size(10).steady(0.5);
    }
    assertThat(waitsMs).allMatch(ms -> ms < waitsMs.get(0) + 50);
  }

  @Test
  void aBusyChannelGetsTheWindowThatIdleOnesHeld() {
    world.link(a, b, Faults.parse("delay=50ms"));
    addIdleCreditHolders(30);
    flow.size(1_000).saturate(ROOM);
    world.runFor(4 * SECOND);

    // Alone it would have a quarter of the room in each round trip.
    assertThat(flow.bytesDelivered(world.nowNs() - SECOND, world.nowNs())).isGreaterThan(ROOM);
  }

  @Test
  void aPeersOwnIdleChannelsGiveWay() {
    for (int i = 0; i < 10; i++) {
      Flow idle = a.flow(b, "idle" + i);
      idle.size(50_000).send();
      world.settle(5 * SECOND);
      idle.size(10).steady(0.5);
    }
    flow.size(LARGE).send();

    assertThat(world.runUntil(() -> flow.open() == 0, SECOND)).isTrue();
  }

  @Test
  void aLargeMessageGetsPastPeersThatKeepSlowHandlersBusy() {
    for (int i = 0; i < 10; i++) {
      b.handle("busy" + i, HandlerModel.slow(10 * MILLISECOND));
      device().flow(b, "busy" + i).size(1_000).saturate(ROOM / 2);
    }
    world.runFor(3 * SECOND);
    flow.size(LARGE).send();

    assertThat(world.runUntil(() -> flow.open() == 0, 5 * SECOND)).isTrue();
  }

  @Test
  void aSenderThatReturnsToAFullRoomWaitsWithoutResendingAndKeepsItsSession() {
    flow.size(50_000).send();
    world.settle(5 * SECOND);
    b.handle("stuck", HandlerModel.STUCK);
    TrackedMessage stuck = device().flow(b, "stuck").size(740_000).send();
    assertThat(world.runUntil(stuck::arrived, 2 * SECOND)).isTrue();

    List<SimDatagram> sent = capture(a);
    flow.size(240_000).send();
    TrackedMessage beside = a.flow(b, "beside").send();
    world.runFor(2 * SECOND);
    assertThat(b.endpoint().dropped(DropReason.OVERLOAD)).isPositive();
    assertThat(beside.succeeded()).isTrue();
    long before = a.to(b).bytes();
    world.runFor(20 * SECOND);
    assertThat(a.to(b).bytes() - before).isLessThan(1_000);

    b.handle("stuck", HandlerModel.INSTANT);
    succeedWithin(5 * SECOND, flow);
    assertThat(sent).allMatch(one -> one.bytes()[0] == (byte) Envelope.PACKET);
  }

  @Test
  void peersThatGoDeafAmidLargeMessagesGiveUpTheirRoomTogether() {
    for (int i = 0; i < 5; i++) {
      Host deaf = device();
      deaf.flow(b, "upload").send();
      world.runFor(SECOND);
      b.to(deaf).cut();
      deaf.flow(b, "upload").size(LARGE).send();
    }
    world.runFor(SECOND);
    flow.size(LARGE).send();

    assertThat(world.runUntil(() -> flow.open() == 0, 15 * SECOND)).isTrue();
  }

  @Test
  void aTransferOverTheSlowestLinkKeepsItsRoomWhileOthersWait() {
    b.start(patient("b", new Limits(40_000, 50_000, 50_000, 10, 10)));
    a.start(patient("a", Limits.DEFAULT));
    world.link(a, b, Faults.parse("delay=5500ms"));
    a.to(b).through(new Bottleneck(4_800, 30 * SECOND));
    flow.size(30_000).send();
    world.runFor(45 * SECOND);
    List<SimDatagram> sent = capture(a);
    Flow waiting = device().flow(b, "waiting");
    waiting.size(30_000).send();

    succeedWithin(600 * SECOND, flow, waiting);
    assertThat(waiting.messages().get(0).readyNs()).isGreaterThan(flow.messages().get(0).readyNs());
    assertThat(sent).allMatch(one -> one.bytes()[0] == (byte) Envelope.PACKET);
  }

  private void addIdleCreditHolders(int count) {
    for (int i = 0; i < count; i++) {
      Flow state = device().flow(b, "state");
      world.runUntil(state.size(50_000).send()::ended, 5 * SECOND);
      state.size(10).steady(0.5);
    }
  }

  private Host device() {
    Host device = world.start("device" + devices++).list(b);
    world.link(device, b, CLEAN);
    return device;
  }
}
