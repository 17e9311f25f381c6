package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.rig.Frames;
import dev.tactus.protocol.rig.MockPeer;
import dev.tactus.protocol.rig.Recording;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.LinkFrame;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who may add a path to a session, and what a path gets before it is proven. */
class PathsTest {
  private static final byte[] KEY = new byte[Endpoint.KEY_BYTES];
  private static final LinkFrame CELL = new LinkFrame("cell", 0, new LinkPrices(1000, 1));

  private final TestNetwork network = new TestNetwork();
  private final TestHost hub = network.start("hub", KEY);
  private final MockPeer device = new MockPeer(network, "device", hub).key(KEY);
  private final InetSocketAddress second = network.newAddress();
  private final List<TestDatagram> wire = network.capture();

  @Test
  void aPathThatIsNotProvenGetsOnlyChallengesAndFewerBytesThanThreeTimesItsOwn() {
    device.dial().exchange(new Frames());
    byte[] opening = onPath(1, new Frames());
    network.send(second, hub.address, opening);
    hub.send("device", "secret".repeat(100));
    network.runMs(30_000);

    assertThat(bytesTo(second)).isBetween(1, 3 * opening.length);
  }

  @Test
  void aStrangerAddsNoPathWithoutTheKeyOrByRelabellingAPacket() {
    device.dial().exchange(new Frames());
    byte[] relabelled = onPath(1, new Frames().link(CELL));
    relabelled[1 + Long.BYTES] = 3;
    network.send(second, hub.address, relabelled);
    network.runMs(100);

    assertThat(hub.endpoint.dropped(DropReason.UNREADABLE)).isEqualTo(1);
    assertThat(bytesTo(second)).isZero();
    assertThat(hub.endpoint.report("device").paths()).isEmpty();
  }

  @Test
  void aPeerOpensABoundedNumberOfPathsAndOnlyUnderItsOwnIds() {
    device.dial().exchange(new Frames());
    for (int id = 1; id <= 255; id++) {
      LinkFrame link = new LinkFrame("l" + id, 0, LinkPrices.UNSTATED);
      network.send(second, hub.address, onPath(id, new Frames().link(link)));
    }
    network.runMs(10);

    assertThat(hub.endpoint.report("device").paths())
        .extracting(PathReport::name)
        .containsExactlyInAnyOrder("default", "l1", "l3", "l5", "l7", "l9", "l11", "l13", "l15");
  }

  @Test
  void aPeerThatKeepsRenamingItsLinkGetsABoundedLedger() {
    device.dial();
    for (int i = 0; i < 200; i++) {
      device.exchange(new Frames().link(new LinkFrame("l" + i, 0, LinkPrices.UNSTATED)));
    }

    assertThat(hub.endpoint.report("device").paths()).hasSize(32);
  }

  @ParameterizedTest
  @CsvSource({"'a\nb', 1", "cell, -1", "cell, Infinity"})
  void aLinkWithABadNameOrPriceIsAViolation(String name, double price) {
    device.dial().exchange(new Frames().link(new LinkFrame(name, 0, new LinkPrices(price, 0))));

    assertThat(hub.endpoint.dropped(DropReason.VIOLATION)).isEqualTo(1);
  }

  @Test
  void ofTwoRequestsOnDifferentPathsTheLaterHoldsWhicheverComesFirst() {
    device.dial().exchange(new Frames());
    Frames later = new Frames().add(FrameType.ORDER, 1, 9).add(FrameType.ASK_HEARTBEATS, 600_000);
    network.send(second, hub.address, onPath(1, later));
    device.exchange(new Frames().add(FrameType.ASK_HEARTBEATS, 200_000));

    assertThat(hub.endpoint.report("device").link().heartbeatPeriodMs()).isEqualTo(300);
  }

  @Test
  void recordedPacketsOfTwoPathsAreRead() {
    Recording recording = Recording.of("wire-1-paths");
    TestHost bob = network.start(EndpointSettings.named("bob"), Recording.CONSTANT).keys(KEY);
    for (String name : List.of("hello", "first-path", "second-path")) {
      network.send(second, bob.address, recording.datagram(name));
      network.runMs(10);
    }

    assertThat(bob.received).hasSize(2);
    assertThat(bob.endpoint.dropped(DropReason.VIOLATION)).isZero();
    assertThat(bob.endpoint.report("alice").paths())
        .extracting(PathReport::name, path -> path.cost() > 1000)
        .containsExactly(tuple("wifi", false), tuple("cell#2", true));
  }

  private byte[] onPath(int id, Frames frames) {
    return device.packetOnPath(id, AckDelay.IMMEDIATE, frames.bytes());
  }

  private int bytesTo(InetSocketAddress address) {
    return wire.stream()
        .filter(datagram -> datagram.to().equals(address))
        .mapToInt(datagram -> datagram.bytes().length)
        .sum();
  }
}
