package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.Frames;
import dev.tactus.protocol.rig.MockPeer;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.wire.FrameType;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A sender that knows no LIMIT frame, as in release 0.1.0, whose credit has been taken back. */
class OldSenderCreditTest {
  private static final int LARGE = 74_000;
  private static final int PROMISED = 25_000;

  private final TestNetwork network = new TestNetwork();
  private final TestHost hub =
      network.start(
          new EndpointSettings(
              "hub",
              ChannelPolicy.DEFAULT,
              0,
              5 * Time.SECOND,
              1200,
              new Limits(LARGE, 100_000, 100_000, 10, 10)),
          network.random().split());
  private final MockPeer old = new MockPeer(network, "old", hub).dial();
  private final List<Delivery> held = new ArrayList<>();

  @BeforeEach
  void anotherPeerGetsTheRoom() {
    old.exchange(new Frames().open(0).add(FrameType.WANT, 0, 1 << 20, 0, 0));
    assertThat(old.credit(0)).isEqualTo(PROMISED);
    old.exchange(old.acking());
    hub.handler = held::add;
    network.start("other").list(hub).send("hub", "x".repeat(LARGE));
    network.runMs(500);
    assertThat(held).hasSize(1);
  }

  @Test
  void itMayStillUseAllOfItOnceThereIsRoomAgain() {
    hub.confirm(held.get(0));
    old.exchange(old.acking().fragment(0, 0, PROMISED - Limits.BOOKKEEPING_BYTES, 0, 100));

    assertThat(
            hub.endpoint.dropped(DropReason.OVERLOAD) + hub.endpoint.dropped(DropReason.VIOLATION))
        .isZero();
    assertThat(old.latest).doesNotContainKey(FrameType.LIMIT);
  }

  @Test
  void withoutRoomItIsRefusedAndItsSessionEndsOnceItHasAckedItsLimit() {
    for (int i = 0; i < 2; i++) {
      old.exchange(new Frames().fragment(0, 0, PROMISED - Limits.BOOKKEEPING_BYTES, 0, 100));
    }
    assertThat(old.latest).containsKey(FrameType.LIMIT);
    old.exchange(old.acking().fragment(0, 0, PROMISED - Limits.BOOKKEEPING_BYTES, 0, 100));
    assertThat(hub.endpoint.dropped(DropReason.OVERLOAD)).isEqualTo(3);
    assertThat(hub.endpoint.dropped(DropReason.UNKNOWN_CONNECTION)).isZero();

    old.exchange(new Frames());
    assertThat(hub.endpoint.dropped(DropReason.UNKNOWN_CONNECTION)).isEqualTo(1);
    assertThat(hub.endpoint.dropped(DropReason.VIOLATION)).isZero();
  }
}
