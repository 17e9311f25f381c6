package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireWriter;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A handshake of two messages, which yields the packet protection. The initiator writes and then
 * reads; the responder does the reverse.
 */
interface HandshakeState {
  byte[] write(byte[] payload) throws MalformedException;

  /** Returns the payload. If it throws, the handshake is as it was before. */
  byte[] read(byte[] message) throws MalformedException;

  PacketProtection protection();

  /** Starts a handshake under a cluster key, or a plain one without. */
  static HandshakeState start(
      boolean initiator, byte @Nullable [] key, long helloId, RandomGenerator random) {
    if (key == null) {
      return new Plain();
    }
    byte[] prologue = new WireWriter(32).text("tactus").u8(Envelope.VERSION).u64(helloId).toArray();
    return new NoiseHandshake(initiator, prologue, key, CryptoPrimitives.randomKey(random));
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
  }
}
