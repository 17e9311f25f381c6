package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.Recording;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.session.Notice;
import dev.tactus.protocol.wire.MalformedException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Alice's half of a conversation in wire version 1, with every type of frame. It was written from
 * docs/wire.md by other code than the endpoint's. Bob's random bytes are all 0x33, so his id, token
 * and ephemeral key do not depend on the order in which he draws them.
 */
class RecordedWireTest {
  private final TestNetwork network = new TestNetwork();
  private final List<TestDatagram> wire = network.capture();
  private final TestHost bob = network.start(EndpointSettings.named("bob"), Recording.CONSTANT);
  private Recording recorded;
  private InetSocketAddress alice = network.newAddress();

  @ParameterizedTest
  @ValueSource(strings = {"plain", "keyed"})
  void everyFrameHasItsEffect(String mode) {
    load(mode);
    if (mode.equals("keyed")) {
      bob.keys(HexFormat.of().parseHex("01".repeat(Endpoint.KEY_BYTES)));
    }
    play("hello");
    assertThat(wire.get(1).bytes()).isEqualTo(datagram("welcome"));
    aliceSends();
    bobSends();

    alice = network.newAddress();
    play("moved", "response");
    assertThat(report().address()).isEqualTo(alice);
    play("close-under-the-next-key", "goodbye");
    assertThat(bob.received).doesNotContain("ignored");
    assertThat(report().state()).isEqualTo(PeerState.SUSPECTED);
    for (DropReason dropReason : DropReason.values()) {
      assertThat(bob.endpoint.dropped(dropReason)).as(dropReason.name()).isZero();
    }
  }

  @Test
  void aChallengeIsEchoed() {
    load("plain");
    play("hello", "heartbeats-requests-challenge");
    assertThat(wire.stream().filter(d -> d.to().equals(alice)))
        .anyMatch(d -> HexFormat.of().formatHex(d.bytes()).contains("030102030405060708"));
  }

  @Test
  void noticesKeepTheirReasons() throws MalformedException {
    load("plain");
    String[] reasons = {
      "UNKNOWN_CONNECTION", "RETRY", "OTHER_VERSION", "WRONG_KEY", "WRONG_NAME", "FULL"
    };
    for (int i = 0; i < reasons.length; i++) {
      byte[] bytes = datagram("notice-" + i);
      Notice notice = Notice.decode(bytes, bytes.length);
      assertThat(notice.reason()).hasToString(reasons[i]);
      assertThat(notice.encode()).isEqualTo(bytes);
    }
  }

  @Test
  void theLaterAdditionsHaveTheirEffects() throws MalformedException {
    load("plain");
    play("hello");
    load("extensions");
    play("heartbeat");
    bob.send("alice", "d".repeat(20_000));
    network.runMs(5);
    play("limit-0", "stale-limit-and-credit");
    network.runMs(100);
    assertThat(wire).noneMatch(datagram -> datagram.bytes().length > 500);
    play("limit-50000-with-a-later-field");
    network.runMs(100);
    assertThat(wire).anyMatch(datagram -> datagram.bytes().length > 500);

    play("rollback");
    assertThat(bob.warnings).singleElement().asString().startsWith("this node has gone back");
    byte[] notice = datagram("notice-6");
    assertThat(Notice.decode(notice, notice.length).reason()).isEqualTo(Notice.Reason.NAME_IN_USE);
  }

  private void aliceSends() {
    List<Delivery> deliveries = new ArrayList<>();
    bob.handler = bob.handler.andThen(deliveries::add);
    play("extension-open-messages", "fragment-last", "fragment-first");
    play("skip-want-padding", "unordered");
    assertThat(bob.received).containsExactly("one", "", "fragmented", "after", "early");
    assertThat(deliveries)
        .extracting(d -> d.origin().channel(), Delivery::firstSequence, Delivery::possiblySeen)
        .containsExactly(
            tuple("café", 5L, false),
            tuple("café", 7L, true),
            tuple("café", 9L, false),
            tuple("loose", 3L, false));
    assertThat(deliveries.get(0).origin().epoch()).isEqualTo(0x1122_3344_5566_7788L);
    assertThat(deliveries.get(1).deadlineNs() - network.nowNs())
        .isBetween(59 * Time.SECOND, 60 * Time.SECOND);

    play("heartbeats-requests-challenge");
    network.runMs(500);
    assertThat(report().link().heartbeatPeriodMs()).isEqualTo(100);
    assertThat(report().traffic().datagrams().get(Purpose.REQUEST)).isBetween(10L, 11L);
  }

  private void bobSends() {
    List.of("a", "b", "c", "d".repeat(20_000)).forEach(text -> bob.send("alice", text));
    bob.endpoint.flush(network.nowNs(), "alice");
    network.runMs(5);
    play("ack-confirm-reject");
    assertThat(bob.confirmed).isEqualTo(1);
    assertThat(bob.failures)
        .extracting(Failure::cause)
        .containsExactly(Failure.Cause.REJECTED, Failure.Cause.EXPIRED);
    assertThat(bob.failures.get(0).detail()).isEqualTo("no thanks");
    assertThat(wire).noneMatch(datagram -> datagram.bytes().length > 1000);
    play("credit");
    network.runMs(100);
    assertThat(wire).anyMatch(datagram -> datagram.bytes().length > 1000);
  }

  private void load(String mode) {
    recorded = Recording.of("wire-1-" + mode);
  }

  private byte[] datagram(String name) {
    return recorded.datagram(name);
  }

  private void play(String... names) {
    for (String name : names) {
      network.send(alice, bob.address, datagram(name));
      network.runMs(2);
    }
  }

  private PeerReport report() {
    return bob.endpoint.report("alice");
  }
}
