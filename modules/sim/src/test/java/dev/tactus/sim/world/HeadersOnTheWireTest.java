package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.Capabilities;
import dev.tactus.protocol.api.Failure;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeadersOnTheWireTest extends TwoHostTestBase {
  @Test
  void onlyAMessageWithHeadersTakesMoreBytesThanTowardAnOlderPeer() {
    int plain = datagramBytes(false);
    reset(SEED);
    int withHeader = datagramBytes(true);
    reset(SEED);
    downgrade();

    assertThat(plain).isEqualTo(datagramBytes(false));
    assertThat(withHeader - plain).isEqualTo(6 + "number".length() + "1".length());
  }

  @Test
  void towardAnOlderPeerTheyFailAndTheChannelGoesOn() {
    downgrade();
    TrackedMessage beforeTheSession = flow.withHeaders(true).send();
    TrackedMessage plain = flow.withHeaders(false).send();
    world.settle(SECOND);

    assertThat(plain.succeeded()).isTrue();
    assertFailed(beforeTheSession, Failure.Cause.UNSUPPORTED, false);
    assertFailed(flow.withHeaders(true).send(), Failure.Cause.UNSUPPORTED, false);
    assertThat(beforeTheSession.failure().detail()).contains("b runs an older release");
  }

  @Test
  void towardAnOlderPeerADispensableOneIsLeftOut() {
    downgrade();
    flow.send(3);
    assertThat(SimBatch.metadataOf(3).dispensable()).isTrue();
    TrackedMessage traced = flow.withHeaders(true).send();
    world.settle(SECOND);
    assertThat(traced.succeeded()).isTrue();
    assertThat(a.report(b).messages().unconfirmedBytes()).isZero();
  }

  private void downgrade() {
    b.crash();
    b.start(b.settings().with(Capabilities.NONE));
  }

  private int datagramBytes(boolean withHeaders) {
    connect();
    List<SimDatagram> sent = capture(a);
    flow.withHeaders(withHeaders).size(500).send();
    world.settle(SECOND);
    return sent.stream().mapToInt(datagram -> datagram.bytes().length).max().orElseThrow();
  }
}
