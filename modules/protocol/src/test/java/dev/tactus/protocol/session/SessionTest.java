package dev.tactus.protocol.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireWriter;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SessionTest {
  private static final long PHASE = 1L << AeadProtection.KEY_PHASE_SHIFT;
  private static final byte[] FORTH = Arrays.copyOf(new byte[] {1}, 32);
  private static final byte[] BACK = Arrays.copyOf(new byte[] {2}, 32);

  private Session sender = session(new AeadProtection(FORTH, BACK));
  private Session receiver = session(new AeadProtection(BACK, FORTH));

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPacketOpensOnceAndNoDamagedCopyUsesUpItsNumber(boolean keyed) throws MalformedException {
    if (!keyed) {
      sender = session(new PacketProtection.Checksum());
      receiver = session(new PacketProtection.Checksum());
    }
    byte[] packet = packet(300);
    for (int bit = 0; bit < 8 * packet.length; bit++) {
      byte[] changed = packet.clone();
      changed[bit / 8] ^= (byte) (1 << bit % 8);
      assertRefused(changed);
      assertRefused(Arrays.copyOf(packet, bit / 8));
    }
    assertThat(open(packet).body().u64()).isEqualTo(300);
    assertThat(open(packet)).isNull();
  }

  @Test
  void eachPathSealsTheSameNumberUnderAKeyOfItsOwnEvenAfterAChangeOfKey() throws Exception {
    open(packet(PHASE));
    Session first = sender;
    Session firstReceiver = receiver;
    for (int id = 1; id <= 3; id++) {
      sender = first.ofPath(id);
      receiver = firstReceiver.ofPath(id);
      byte[] packet = packet(0);
      Mac hmac = Mac.getInstance("HmacSHA256");
      hmac.init(new SecretKeySpec(FORTH, "HmacSHA256"));
      byte[] key = hmac.doFinal(("tactus path" + (char) id).getBytes(StandardCharsets.US_ASCII));

      assertThat(new CipherKey(key).decrypt(0, packet.clone(), 11, packet.length)).isEqualTo(19);
      assertThat(open(packet).number()).isZero();
      assertThat(open(packet)).isNull();
    }
  }

  @Test
  void aPacketThatIsSentBackToItsSenderIsRefused() {
    receiver = sender;
    assertRefused(packet(0));
  }

  @Test
  void packetsMayBeReorderedAcrossEachChangeOfKey() throws MalformedException {
    for (long edge = PHASE; edge <= 5 * PHASE; edge += PHASE) {
      byte[] before = packet(edge - 1);
      byte[] after = packet(edge);
      assertThat(open(after).body().u64()).isEqualTo(edge);
      assertThat(open(before).body().u64()).isEqualTo(edge - 1);
      assertThat(open(before)).isNull();
    }
  }

  @Test
  void aForgedPacketOfALaterPhaseMovesNoKey() throws MalformedException {
    byte[] early = packet(1);
    for (long number : new long[] {PHASE, PHASE + 1, 2 * PHASE}) {
      byte[] forged = packet(number);
      forged[forged.length - 1] ^= 1;
      assertRefused(forged);
    }
    assertThat(open(early).number()).isEqualTo(1);
  }

  @Test
  void aSenderKnowsWhenItsPeerCannotFollow() throws MalformedException {
    assertThat(sender.isKeyPhaseAheadOfPeer(2 * PHASE - 1, -1)).isFalse();
    assertThat(sender.isKeyPhaseAheadOfPeer(2 * PHASE, PHASE - 1)).isTrue();
    assertThat(sender.isKeyPhaseAheadOfPeer(2 * PHASE, PHASE)).isFalse();
    byte[] lastInReach = packet(2 * PHASE - 1);
    byte[] beyond = packet(2 * PHASE);
    assertRefused(beyond);
    assertThat(open(lastInReach)).isNotNull();
    assertThat(open(beyond)).isNotNull();
  }

  private static Session session(PacketProtection seal) {
    TransportParameters transportParameters =
        TransportParameters.of(EndpointSettings.named("peer"), 1, 1);
    return new Session(
        new Session.Terms("peer", 1, 1, true, transportParameters), seal, HandshakeKeys.of(null));
  }

  private byte[] packet(long number) {
    WireWriter out = new WireWriter(64);
    sender.begin(out, number, 64);
    int length = sender.protect(out.u64(number), number);
    return Arrays.copyOf(out.array(), length);
  }

  private Session.Packet open(byte[] packet) throws MalformedException {
    return receiver.open(packet.clone(), packet.length);
  }

  private void assertRefused(byte[] packet) {
    assertThatThrownBy(() -> open(packet)).isInstanceOf(MalformedException.class);
  }
}
