package dev.tactus.protocol.session;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.protocol.wire.MalformedException;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

/**
 * Needs no outside data. The bytes were recorded from our own code, which {@link NoiseVectorTest}
 * checks against the published vector.
 */
class NoiseHandshakeTest {
  private static final byte[] PROLOGUE = ascii("tactus");
  private static final byte[] FIRST =
      hex(
          "ce8d3ad1ccb633ec7b70c17814a5c76ecd029685050d344745ba05870e587d59"
              + "fafec9049af382384111531d2cffa5d4bccb997209");
  private static final byte[] SECOND =
      hex(
          "5dfedd3b6bd47f6fa28ee15d969d5bb0ea53774d488bdaf9df1c6e0124b3ef22"
              + "bc3a0b4399752485e2591e7335a901a78a7ec9abfa1da2");

  private final NoiseHandshake initiator = keyed(true, PROLOGUE, key(1), key(2));
  private final NoiseHandshake responder = keyed(false, PROLOGUE, key(1), key(3));

  @Test
  void writesAndReadsTheRecordedHandshakeAndPackets() throws MalformedException {
    assertThat(initiator.write(ascii("hello"))).isEqualTo(FIRST);
    assertThat(responder.read(FIRST)).isEqualTo(ascii("hello"));
    assertThat(responder.write(ascii("welcome"))).isEqualTo(SECOND);
    assertThat(initiator.read(SECOND)).isEqualTo(ascii("welcome"));
    assertThat(sealed(initiator.protection(), 7))
        .isEqualTo("68656164b3bfe93ea5326fc3f06f8688689f692a18a6e5b7");
    assertThat(sealed(responder.protection(), 7))
        .isEqualTo("6865616476ebc9b786d8a4e64f9b52a6c2d49896a5ead35e");
    assertThat(sealed(initiator.protection(), 2L << AeadProtection.KEY_PHASE_SHIFT))
        .isEqualTo("68656164228a16aa25f0506179fa4e67ec1ce8e169d48b32");
  }

  @Test
  void anyChangedOrMissingByteIsRefusedAndLeavesNoTrace() throws MalformedException {
    initiator.write(ascii("hello"));
    assertRefusesEveryChange(responder, FIRST);
    assertRefusesEveryChange(initiator, SECOND);
    assertThat(responder.read(FIRST)).isEqualTo(ascii("hello"));
    assertThat(initiator.read(SECOND)).isEqualTo(ascii("welcome"));
  }

  @Test
  void withIdentitiesTooAnyChangedOrMissingByteIsRefusedAndLeavesNoTrace()
      throws MalformedException {
    StaticKey caller = StaticKey.of(key(4));
    StaticKey callee = StaticKey.of(key(5));
    HandshakeKeys ofCaller = new HandshakeKeys(key(1), caller, callee.publicKey());
    HandshakeKeys ofCallee = new HandshakeKeys(key(1), callee, null);
    var calling = new NoiseHandshake(NoisePattern.IK_PSK2, true, PROLOGUE, ofCaller, key(2));
    var called = new NoiseHandshake(NoisePattern.IK_PSK2, false, PROLOGUE, ofCallee, key(3));

    byte[] first = calling.write(ascii("hi"));
    assertRefusesEveryChange(called, first);
    assertThat(called.keys().theirs()).isNull();
    assertThat(called.read(first)).isEqualTo(ascii("hi"));
    assertThat(called.keys().theirs()).isEqualTo(caller.publicKey());
    byte[] second = called.write(ascii("ho"));
    assertRefusesEveryChange(calling, second);
    assertThat(calling.read(second)).isEqualTo(ascii("ho"));
  }

  @Test
  void anotherKeyOrPrologueIsRefused() {
    assertRefuses(keyed(false, PROLOGUE, key(9), key(3)), FIRST);
    assertRefuses(keyed(false, ascii("other"), key(1), key(3)), FIRST);
  }

  @Test
  void aReflectedFirstMessageIsRefused() throws MalformedException {
    assertRefuses(initiator, initiator.write(ascii("hello")));
  }

  @Test
  void aPublicKeyOfSmallOrderIsRefused() {
    for (byte[] point : new byte[][] {new byte[32], Arrays.copyOf(new byte[] {1}, 32)}) {
      assertThatThrownBy(() -> CryptoPrimitives.agree(key(2), point))
          .hasMessageContaining("small order");
    }
  }

  private static NoiseHandshake keyed(
      boolean initiator, byte[] prologue, byte[] clusterKey, byte[] ephemeral) {
    return new NoiseHandshake(
        NoisePattern.NN_PSK0, initiator, prologue, HandshakeKeys.of(clusterKey), ephemeral);
  }

  private static void assertRefusesEveryChange(NoiseHandshake side, byte[] message) {
    for (int i = 0; i < message.length; i++) {
      byte[] changed = message.clone();
      changed[i] ^= (byte) 0x80;
      assertRefuses(side, changed);
      assertRefuses(side, Arrays.copyOf(message, i));
    }
  }

  private static void assertRefuses(NoiseHandshake side, byte[] message) {
    assertThatThrownBy(() -> side.read(message)).isInstanceOf(MalformedException.class);
  }

  private static String sealed(PacketProtection seal, long number) {
    byte[] packet = Arrays.copyOf(ascii("headbody"), 8 + seal.overhead());
    seal.protect(number, packet, 4, 8);
    return HexFormat.of().formatHex(packet);
  }

  private static byte[] key(int filling) {
    byte[] key = new byte[32];
    Arrays.fill(key, (byte) filling);
    return key;
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }
}
