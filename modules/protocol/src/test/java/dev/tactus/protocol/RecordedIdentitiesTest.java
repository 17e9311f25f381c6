package dev.tactus.protocol;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.rig.Recording;
import dev.tactus.protocol.session.HandshakeInitiator;
import dev.tactus.protocol.session.HandshakeKeys;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.StaticKey;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.session.Welcome;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.BudgetFrame;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Handshakes with identities, and a budget, as other code wrote them from docs/wire.md. */
class RecordedIdentitiesTest {
  private final Recording recorded = Recording.of("wire-1-identities");

  @ParameterizedTest
  @ValueSource(strings = {"identity", "both"})
  void theDialerWritesAndReadsTheRecordedBytes(String mode) throws MalformedException {
    HandshakeKeys keys =
        new HandshakeKeys(
            mode.equals("both") ? key("01") : null,
            StaticKey.of(key("04")),
            PublicKeys.of(key("05")));
    var ours = new TransportParameters(7, 1, StrategyKind.AUTO, 1_000_000, 100, 8192);
    var dial = new HandshakeInitiator("bob", "alice", ours, keys, Recording.CONSTANT);
    assertThat(dial.hello()).isEqualTo(recorded.datagram(mode + ".hello"));

    byte[] welcome = recorded.datagram(mode + ".welcome");
    Session session = dial.finish(Welcome.decode(welcome, welcome.length)).session();
    assertThat(session.terms().theirs().budget()).isEqualTo(budget(1844, 600));

    byte[] packet = recorded.datagram(mode + ".budget-in");
    WireReader in = session.open(packet, packet.length).body();
    assertThat(List.of(in.u8(), in.u8())).containsExactly(AckDelay.NONE, FrameType.BUDGET);
    assertThat(BudgetFrame.read(in.extension())).isEqualTo(budget(3688, 900));
  }

  private static BudgetFrame budget(long heartbeatMs, long aheadBytes) {
    return new BudgetFrame(
        new BudgetTerms(50_000_000, 86_400 * SECOND, heartbeatMs * MILLISECOND), aheadBytes);
  }

  private static byte[] key(String repeated) {
    return HexFormat.of().parseHex(repeated.repeat(32));
  }
}
