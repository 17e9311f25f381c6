package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.rig.Frames;
import dev.tactus.protocol.rig.Heap;
import dev.tactus.protocol.rig.MockPeer;
import dev.tactus.protocol.rig.Recording;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.wire.FrameType;
import java.net.InetSocketAddress;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a receiver makes of the frames of coded repair, true or not. */
class RepairFramesTest {
  private final TestNetwork network = new TestNetwork();
  private final Frames lost = new Frames().open(0).message(0, 0, 0, 9);

  /** The recording was written from docs/wire.md by other code than the endpoint's. */
  @Test
  void theRecordedRepairRecoversItsMessages() {
    Recording recorded = Recording.of("wire-1-repair");
    List<TestDatagram> wire = network.capture();
    TestHost bob = network.start(EndpointSettings.named("bob"), Recording.CONSTANT);
    InetSocketAddress alice = network.newAddress();
    for (String name :
        List.of(
            "hello",
            "source-120",
            "two-symbols-for-120-127-128",
            "source-131-with-repair-for-128-130")) {
      network.send(alice, bob.address, recorded.datagram(name));
      network.runMs(2);
    }

    assertThat(bob.received)
        .containsExactly("one", "two, which is longer", "three", "four", "five");
    String report = HexFormat.of().formatHex(recorded.datagram("recovered-127-128-by-129"));
    assertThat(wire).anyMatch(sent -> HexFormat.of().formatHex(sent.bytes()).contains(report));
    assertThat(bob.endpoint.report("alice").traffic().repair().recoveredHere()).isEqualTo(3);
  }

  @Test
  void aRepairWithAnyByteChangedYieldsNoOtherMessage() {
    byte[] repair = new Frames().repair(2, 1, lost).bytes();
    for (int changed = 0; changed <= repair.length; changed++) {
      TestHost host = network.start("host" + changed);
      MockPeer peer = new MockPeer(network, "mock", host).dial();
      byte[] frames = repair.clone();
      if (changed < repair.length) {
        frames[changed] ^= 1;
      }
      peer.nextNumber = 2;
      network.send(peer.address, host.address, peer.packet(0, frames));
      network.runMs(2);

      assertThat(host.received).allMatch(new String(new char[9])::equals);
      assertThat(host.received).hasSizeBetween(changed < repair.length ? 0 : 1, 1);
    }
  }

  @Test
  void aNodeWithoutTheCapabilitySkipsRepair() {
    TestHost old =
        network.start(EndpointSettings.named("old").without(Capability.REPAIR), network.random());
    MockPeer peer = new MockPeer(network, "mock", old).dial();
    peer.nextNumber = 2;
    peer.exchange(new Frames().repair(2, 1, lost));

    assertThat(old.received).isEmpty();
    assertThat(old.endpoint.dropped(DropReason.VIOLATION)).isZero();
    assertThat(peer.latest).containsKey(FrameType.ACK).doesNotContainKey(FrameType.RECOVERED);
  }

  @Test
  void aSourceSymbolMayHoldOnlyStreamFrames() {
    TestHost host = network.start("host");
    MockPeer peer = new MockPeer(network, "mock", host).dial();
    peer.nextNumber = 2;
    peer.exchange(new Frames().repair(2, 1, new Frames().add(FrameType.GOODBYE)));

    assertThat(host.endpoint.dropped(DropReason.VIOLATION)).isOne();
  }

  @Test
  void aPacketHasAtMostOneFrameOfEachKind() {
    TestHost host = network.start("host");
    MockPeer peer = new MockPeer(network, "mock", host).dial();
    peer.nextNumber = 2;
    peer.exchange(new Frames().open(0).source(0).repair(2, 1, lost));
    assertThat(host.endpoint.dropped(DropReason.VIOLATION)).isZero();

    peer.exchange(new Frames().open(0).source(0).source(0));
    assertThat(host.endpoint.dropped(DropReason.VIOLATION)).isOne();

    long number = peer.nextNumber;
    peer.exchange(new Frames().repair(number, 1, lost).repair(number, 1, lost));
    assertThat(host.endpoint.dropped(DropReason.VIOLATION)).isEqualTo(2);
  }

  @Test
  void theDecodersOfAllPeersShareOneBoundUntilTheirSessionsEnd() {
    TestHost host = network.start("host");
    Frames large = new Frames().add(200, 1100).raw(new byte[1100]).source(120);
    long before = Heap.usedBytes();
    for (int i = 0; i < 400; i++) {
      MockPeer peer = new MockPeer(network, "mock" + i, host).dial();
      for (int packets = 0; packets < 100; packets++) {
        network.send(peer.address, host.address, peer.packet(255, large.bytes()));
      }
      network.runMs(1);
    }

    // Without the bound of 16 MiB, they would hold 44 MB.
    long flooded = Heap.usedBytes() - before;
    assertThat(flooded).isLessThan(30 << 20);
    host.endpoint.report().forEach(peer -> host.endpoint.removePeer(network.nowNs(), peer.name()));
    MockPeer honest = new MockPeer(network, "honest", host).dial();
    honest.exchange(new Frames().open(0).message(0, 0, 0, 9).source(0));
    Frames second = new Frames().message(0, 137, 1, 9);
    honest.nextNumber = 2;
    honest.exchange(new Frames().repair(2, 0, lost, second));
    assertThat(host.received).hasSize(2);
  }
}
