package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.rig.Frames;
import dev.tactus.protocol.rig.MockPeer;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.wire.FrameType;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The stream rules frame by frame: credit, floors, skips and closing. */
class StreamFramesTest {
  private static final int EMPTY = Limits.BOOKKEEPING_BYTES;

  private final TestNetwork network = new TestNetwork();
  private final TestHost host = network.start("host");
  private final MockPeer mock = new MockPeer(network, "mock", host).dial();
  private final List<Delivery> deliveries = new ArrayList<>();

  @BeforeEach
  void keepDeliveries() {
    host.handler = deliveries::add;
  }

  @Test
  void aMessageMayEndAtItsCreditAndNotAByteBeyond() {
    long last = Limits.DEFAULT.firstCredit() - EMPTY;
    mock.exchange(new Frames().open(0, 1, false, "c").message(0, last, 5, 1));
    assertThat(deliveries).isEmpty();
    assertThat(host.endpoint.dropped(DropReason.VIOLATION)).isEqualTo(1);

    mock.exchange(new Frames().message(0, last, 5, 0));
    assertThat(deliveries).singleElement().matches(delivery -> !delivery.origin().ordered());
  }

  @Test
  void aSkipReleasesTheMessagesBehindIt() {
    mock.exchange(new Frames().open(0).message(0, EMPTY, 1, 0));
    assertThat(deliveries).isEmpty();

    mock.exchange(new Frames().add(FrameType.SKIP, 0, 0, EMPTY));
    assertThat(deliveries).extracting(Delivery::firstSequence).containsExactly(1L);
  }

  @Test
  void aLateCopyDoesNotReopenAClosedStream() {
    Frames first = new Frames().open(0).message(0, 0, 0, 0);
    mock.exchange(first);
    host.confirm(deliveries.get(0));
    mock.exchange(mock.acking().add(FrameType.CLOSE, 0));

    mock.exchange(first);
    mock.exchange(new Frames().open(1).message(1, 0, 0, 0));
    assertThat(deliveries).map(each -> each.origin().channel()).containsExactly("c0", "c1");
  }

  @Test
  void theOutcomesOfAClosedStreamAreNotToldAgain() {
    mock.exchange(new Frames().open(0).message(0, 0, 0, 0));
    host.confirm(deliveries.get(0));
    network.runMs(100);
    assertThat(mock.latest).containsKey(FrameType.CONFIRM);

    mock.exchange(new Frames().add(FrameType.CLOSE, 0));
    network.runMs(2);
    mock.latest.clear();
    mock.exchange(new Frames());
    network.runMs(100);
    assertThat(mock.latest).containsKey(FrameType.ACK).doesNotContainKey(FrameType.CONFIRM);
  }

  @Test
  void theCreditOfASessionThatEndedIsGivenAgain() {
    List<Long> credits = new ArrayList<>();
    for (int session = 0; session < 4; session++) {
      long all = Limits.DEFAULT.peerBytes();
      mock.exchange(new Frames().open(0).add(FrameType.WANT, 0, all, 0, 1 << 20));
      credits.add(mock.credit(0));
      mock.dial();
    }
    assertThat(credits.get(0)).isGreaterThan(1 << 20);
    assertThat(credits).containsOnly(credits.get(0));
  }

  @Test
  void theFloorIsTheSendersOldestMessageWithoutAnOutcome() {
    TestHost sender = network.start("sender").list(host);
    for (int i = 0; i < 3; i++) {
      sender.send("host", "");
      network.runMs(100);
      if (i == 0) {
        host.confirm(deliveries.get(0));
        network.runMs(100);
      }
    }
    long first = deliveries.get(0).firstSequence();
    assertThat(deliveries).extracting(Delivery::floor).containsExactly(first, first + 1, first + 1);
  }

  @Test
  void aRejectionIsCountedAsOneFailure() {
    host.handler = delivery -> host.handleOf(delivery).reject(network.nowNs(), delivery, 0, "no");
    TestHost sender = network.start("sender").list(host);
    sender.send("host", "");
    network.runMs(100);

    assertThat(sender.endpoint.report("host").messages().failed()).isEqualTo(1);
  }
}
