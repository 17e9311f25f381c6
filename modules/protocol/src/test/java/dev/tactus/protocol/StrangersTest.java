package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.Frames;
import dev.tactus.protocol.rig.MockPeer;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.session.Notice;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.WireWriter;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an endpoint sends to an address that has proved nothing, and what forged hints can do. */
class StrangersTest {
  private final TestNetwork network = new TestNetwork();
  private final List<TestDatagram> wire = network.capture();
  private final InetSocketAddress victim = network.newAddress();
  private final TestHost host = network.start("host");

  @Test
  void strayDatagramsAreCountedAndAnsweredWithNoMoreThanTheirSize() {
    network.send(victim, host.address, new byte[0]);
    network.send(victim, host.address, "GET / HTTP/1.1".getBytes());
    network.send(victim, host.address, Envelope.finish(start(Envelope.HELLO).u8(2).u64(1)));
    network.send(victim, host.address, start(Envelope.PACKET).u64(1).toArray());
    network.send(victim, host.address, start(Envelope.PACKET).u64(1).u64(0).toArray());
    network.send(victim, host.address, new Notice(Notice.Reason.WRONG_KEY, 1).encode());
    network.runMs(10_000);
    assertThat(host.endpoint.dropped(DropReason.UNREADABLE)).isEqualTo(2);
    assertThat(host.endpoint.dropped(DropReason.OTHER_VERSION)).isEqualTo(1);
    assertThat(host.endpoint.dropped(DropReason.UNKNOWN_CONNECTION)).isEqualTo(3);
    assertThat(bytesTo(victim)).isEqualTo(2 * 14);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aNewAddressGetsOnlyChallengesUntilItResponds(boolean keyed) {
    byte[] key = keyed ? network.newKey() : null;
    host.keys(keyed ? new byte[][] {key} : new byte[0][]);
    MockPeer mock = new MockPeer(network, "mock", host).key(key).dial();
    mock.exchange(new Frames());
    host.send("mock", "x".repeat(8000));
    long received = 0;
    for (int i = 0; i < 100; i++) {
      byte[] smallest = mock.packet(AckDelay.IMMEDIATE, new byte[0]);
      received += smallest.length;
      network.send(victim, host.address, smallest);
      network.runMs(100);
      assertThat(bytesTo(victim)).isBetween(1L, 3 * received);
    }
    mock.exchange(new Frames().token(FrameType.RESPONSE, 0));
    assertThat(host.endpoint.report("mock").address()).isEqualTo(mock.address);

    network.listen(victim, mock::receive);
    network.send(victim, host.address, mock.packet(AckDelay.IMMEDIATE, new byte[0]));
    network.runMs(2);
    long token = mock.latest.get(FrameType.CHALLENGE).fields().get(0);
    mock.exchange(new Frames().token(FrameType.RESPONSE, token));
    assertThat(host.endpoint.report("mock").address()).isEqualTo(victim);
  }

  @Test
  void aWelcomeWithAForgedSourceSendsNoDataThere() {
    TestHost caller = network.start("caller").list(host);
    network.tap(
        datagram -> {
          if (datagram.kind() == Envelope.WELCOME && datagram.from().equals(host.address)) {
            network.send(victim, caller.address, datagram.bytes());
          }
        });
    caller.send("host", "x".repeat(8000));
    network.runMs(1000);
    assertThat(bytesTo(victim)).isZero();
    assertThat(caller.confirmed).isEqualTo(1);
  }

  @Test
  void aForgedNoticeEndsNoSession() {
    TestHost caller = network.start("caller").list(host);
    network.runMs(100);
    long id = idOf(lastPacketTo(host.address), 1);
    network.send(victim, caller.address, new Notice(Notice.Reason.UNKNOWN_CONNECTION, id).encode());
    network.runMs(100);
    caller.send("host", "after");
    network.runMs(1000);
    assertThat(host.received).containsExactly("after");
    assertThat(idOf(lastPacketTo(host.address), 1)).isEqualTo(id);
    assertThat(bytesTo(victim)).isZero();
  }

  @Test
  void endlessRetriesOnlyDoubleTheHellos() {
    network.listen(
        victim,
        (from, hello) -> {
          byte[] cookie = new byte[16];
          network.random().nextBytes(cookie);
          network.send(
              victim, from, new Notice(Notice.Reason.RETRY, idOf(hello, 2), cookie).encode());
        });
    host.list("tease", victim);
    network.runMs(10_000);
    assertThat(wire.stream().filter(datagram -> datagram.kind() == Envelope.HELLO))
        .hasSizeBetween(10, 40);
  }

  @Test
  void aNodeAtItsLimitOfPeersSaysSoAndIsNotPestered() {
    Limits one = new Limits(1000, 1 << 20, 1 << 20, 1, 8);
    EndpointSettings settings =
        new EndpointSettings("full", ChannelPolicy.DEFAULT, 0, 5 * Time.SECOND, 1200, one);
    TestHost full = network.start(settings, network.random().split()).list(host);
    TestHost caller = network.start("caller").list(full);
    caller.send("full", "waits");
    network.runMs(10_000);
    assertThat(caller.endpoint.report("full").state()).isEqualTo(PeerState.CONNECTING);
    assertThat(caller.endpoint.report("full").trouble().text()).contains("limit of peers");
    assertThat(caller.endpoint.report("full").traffic().datagramsSent()).isLessThan(25);
    assertThat(full.warnings).first().asString().contains("limit of 1 peers");

    full.endpoint.removePeer(network.nowNs(), "host");
    host.endpoint.close(network.nowNs(), (to, datagram, length) -> {});
    network.runMs(3000);
    assertThat(full.received).containsExactly("waits");
  }

  private static WireWriter start(int kind) {
    return new WireWriter(64).u8(kind);
  }

  private static long idOf(byte[] datagram, int at) {
    return ByteBuffer.wrap(datagram).getLong(at);
  }

  private byte[] lastPacketTo(InetSocketAddress to) {
    return wire.stream()
        .filter(datagram -> datagram.to().equals(to) && datagram.kind() == Envelope.PACKET)
        .reduce((earlier, later) -> later)
        .orElseThrow()
        .bytes();
  }

  private long bytesTo(InetSocketAddress to) {
    return wire.stream().filter(d -> d.to().equals(to)).mapToLong(d -> d.bytes().length).sum();
  }
}
