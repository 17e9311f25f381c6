package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.rig.Recording;
import dev.tactus.protocol.session.HandshakeInitiator;
import dev.tactus.protocol.session.HandshakeKeys;
import dev.tactus.protocol.session.Notice;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.session.Welcome;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Bob dials Alice in wire version 1. Both halves were written from docs/wire.md by other code than
 * the endpoint's.
 */
class RecordedDialTest {
  private final Recording recorded = Recording.of("wire-1-dial");

  @ParameterizedTest
  @ValueSource(strings = {"plain", "keyed"})
  void theDialerWritesAndReadsTheRecordedBytes(String mode) throws MalformedException {
    byte[] key = mode.equals("keyed") ? HexFormat.of().parseHex("01".repeat(32)) : null;
    TransportParameters ours =
        new TransportParameters(7, 1, StrategyKind.AUTO, 1_000_000, 100, 8192);
    HandshakeInitiator dial =
        new HandshakeInitiator("bob", "alice", ours, HandshakeKeys.of(key), Recording.CONSTANT);
    assertThat(dial.hello()).isEqualTo(recorded.datagram(mode + ".hello"));

    byte[] retry = recorded.datagram(mode + ".retry");
    dial.useCookie(Notice.decode(retry, retry.length).cookie());
    assertThat(dial.hello()).isEqualTo(recorded.datagram(mode + ".hello-with-cookie"));

    byte[] welcome = recorded.datagram(mode + ".welcome");
    Session session = dial.finish(Welcome.decode(welcome, welcome.length)).session();
    assertThat(session.terms().theirs())
        .isEqualTo(new TransportParameters(9, 2, StrategyKind.RECEIVER, 70_000, 50, 4096));

    WireWriter out = new WireWriter(100);
    session.begin(out, 0, 100);
    out.u8(0).u8(FrameType.HEARTBEAT);
    assertThat(Arrays.copyOf(out.array(), session.protect(out, 0)))
        .isEqualTo(recorded.datagram(mode + ".heartbeat-out"));

    byte[] beat = recorded.datagram(mode + ".heartbeat-in");
    WireReader in = session.open(beat, beat.length).body();
    assertThat(List.of(in.u8(), in.u8(), in.remaining()))
        .containsExactly(0, FrameType.HEARTBEAT, 0);
  }
}
