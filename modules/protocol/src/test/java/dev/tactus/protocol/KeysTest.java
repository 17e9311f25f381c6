package dev.tactus.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.Frames;
import dev.tactus.protocol.rig.MockPeer;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.wire.Envelope;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cluster keys between whole endpoints. */
class KeysTest {
  private final TestNetwork network = new TestNetwork();
  private final byte[] key = network.newKey();
  private final byte[] otherKey = network.newKey();
  private final TestHost receiver = network.start("the-receiver", key);
  private final TestHost sender = network.start("the-sender", key).list(receiver);
  private final List<String> sent = new ArrayList<>();

  @Test
  void nothingShowsOnTheWireAndAReplayOfItAllChangesNothing() {
    List<TestDatagram> wire = network.capture();
    network.lose(
        datagram -> {
          if (network.random().nextInt(20) == 0) {
            datagram.bytes()[network.random().nextInt(datagram.bytes().length)] ^= 4;
          }
          return network.random().nextInt(10) == 0;
        });
    exchange(200);
    network.lose(datagram -> false);
    List<TestDatagram> captured = List.copyOf(wire);
    InetSocketAddress elsewhere = network.newAddress();
    for (TestDatagram datagram : captured) {
      assertThat(new String(datagram.bytes(), ISO_8859_1))
          .doesNotContain("secret", "default", sender.name, receiver.name);
      network.send(datagram.from(), datagram.to(), datagram.bytes());
      network.send(elsewhere, datagram.to(), datagram.bytes());
    }
    exchange(20);
    assertThat(receiver.endpoint.dropped(DropReason.DUPLICATE)).isGreaterThan(100);
    assertThat(receiver.endpoint.dropped(DropReason.UNREADABLE)).isPositive();
    assertAllArrivedOnce();
    assertThat(receiver.endpoint.report(sender.name).address()).isEqualTo(sender.address);
  }

  @Test
  void aReplayedHelloDisplacesNoSessionAndARestartedNodeTakesNoOldPacket() {
    List<TestDatagram> wire = network.capture();
    exchange(5);
    List<TestDatagram> captured =
        wire.stream().filter(d -> d.from().equals(sender.address)).toList();
    assertThat(captured.get(0).kind()).isEqualTo(Envelope.HELLO);
    network.send(sender.address, receiver.address, captured.get(0).bytes());
    wire.clear();
    exchange(5);
    assertThat(wire).noneMatch(d -> d.kind() == Envelope.HELLO || d.kind() == Envelope.NOTICE);
    assertAllArrivedOnce();

    TestHost restarted = network.start(receiver.name, key);
    captured.forEach(d -> network.send(d.from(), restarted.address, d.bytes()));
    network.runMs(100);
    assertThat(restarted.received).isEmpty();
    assertThat(restarted.endpoint.report()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void rotationUnderLossLosesNoMessage(boolean senderFirst) {
    network.lose(datagram -> network.random().nextInt(10) == 0);
    List<TestHost> order = senderFirst ? List.of(sender, receiver) : List.of(receiver, sender);
    for (byte[][] keys : new byte[][][] {{key, otherKey}, {otherKey, key}, {otherKey}}) {
      for (TestHost host : order) {
        send(40);
        host.keys(keys);
      }
    }
    exchange(40);
    assertAllArrivedOnce();
  }

  @Test
  void aKeyThatWasWithdrawnEndsItsSessions() {
    exchange(1);
    receiver.keys(otherKey);
    exchange(1);
    assertThat(receiver.received).hasSize(1);
    sender.keys(key, otherKey);
    exchange(1);
    assertThat(receiver.received).isEqualTo(sent);
  }

  @ParameterizedTest
  @CsvSource({"other, key", "none, key", "key, none"})
  void aWrongKeyDeliversNothingIsNamedAsTheCauseAndFillsNoLog(String ours, String theirs) {
    sender.keys(keysCalled(ours));
    receiver.keys(keysCalled(theirs));
    MessageBatch batch = sender.batch(new byte[1], null);
    batch.expireAt(network.nowNs() + 5 * Time.SECOND);
    sender.endpoint.send(network.nowNs(), receiver.name, "default", batch);
    network.runMs(25_000);
    assertThat(receiver.received).isEmpty();
    assertThat(sender.failures).singleElement().asString().contains("another cluster key");
    assertThat(receiver.endpoint.dropped(DropReason.WRONG_KEY)).isGreaterThan(10);
    assertThat(receiver.warnings).hasSizeBetween(1, 3);
    assertThat(sender.warnings).hasSizeBetween(1, 3);
  }

  @Test
  void anEndpointFollowsItsPeerThroughChangesOfKey() {
    MockPeer mock = new MockPeer(network, "mock", receiver).key(key).dial();
    for (int phase = 0; phase < 4; phase++) {
      mock.nextNumber = (long) phase << 22;
      mock.exchange(new Frames().open(0).message(0, 128L * phase, phase, 0));
    }
    assertThat(receiver.received).hasSize(4);
  }

  @Test
  void fiftyHandshakesAtThirtyPercentLossAllConnect() {
    network.lose(datagram -> network.random().nextInt(10) < 3);
    for (int i = 0; i < 50; i++) {
      TestHost caller = network.start("caller" + i, key).list(receiver);
      caller.send(receiver.name, "hello");
      for (int waits = 0; caller.confirmed == 0 && waits < 200; waits++) {
        network.runMs(100);
      }
      assertThat(caller.confirmed).isEqualTo(1);
    }
  }

  private byte[][] keysCalled(String name) {
    return name.equals("none") ? new byte[0][] : new byte[][] {name.equals("key") ? key : otherKey};
  }

  private void send(int messages) {
    for (int i = 0; i < messages; i++) {
      sent.add("secret " + sent.size());
      sender.send(receiver.name, sent.get(sent.size() - 1));
      network.runMs(20);
    }
  }

  private void exchange(int messages) {
    send(messages);
    network.runMs(3000);
  }

  private void assertAllArrivedOnce() {
    assertThat(receiver.received).isEqualTo(sent);
    assertThat(sender.confirmed).isEqualTo(sent.size());
    assertThat(sender.peerEvents).doesNotContain(PeerEvent.RESTARTED);
  }
}
