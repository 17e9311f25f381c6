package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireWriter;
import java.util.random.RandomGenerator;

/**
 * A handshake of two messages, which yields the packet protection. The initiator writes and then
 * reads; the responder does the reverse.
 */
interface HandshakeState {
  byte[] write(byte[] payload) throws MalformedException;

  /** Returns the payload. If it throws, the handshake is as it was before. */
  byte[] read(byte[] message) throws MalformedException;

  PacketProtection protection();

  /** The long-lived keys, as far as they are known. */
  HandshakeKeys keys();

  /** Starts a handshake under these keys, or a plain one if there are none. */
  static HandshakeState start(
      boolean initiator, HandshakeKeys keys, long helloId, RandomGenerator random) {
    return keys.security() == Hello.Security.NONE
        ? new Plain()
        : noise(keys.security(), initiator, keys, helloId, random);
  }

  static NoiseHandshake noise(
      Hello.Security security,
      boolean initiator,
      HandshakeKeys keys,
      long helloId,
      RandomGenerator random) {
    NoisePattern withIdentity = security.hasClusterKey() ? NoisePattern.IK_PSK2 : NoisePattern.IK;
    return new NoiseHandshake(
        security.hasIdentity() ? withIdentity : NoisePattern.NN_PSK0,
        initiator,
        new WireWriter(32).text("tactus").u8(Envelope.VERSION).u64(helloId).toArray(),
        keys,
        CryptoPrimitives.randomKey(random));
  }

  /** The handshake without a key: no encryption and no authentication. */
  final class Plain implements HandshakeState {
    @Override
    public byte[] write(byte[] payload) {
      return payload;
    }

    @Override
    public byte[] read(byte[] message) {
      return message;
    }

    @Override
    public PacketProtection protection() {
      return new PacketProtection.Checksum();
    }

    @Override
    public HandshakeKeys keys() {
      return HandshakeKeys.of(null);
    }
  }
}
