package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;

/**
 * Noise's NNpsk0 pattern (sections 5.3 and 9).
 *
 * <pre>
 * → psk, e
 * ← e, ee
 * </pre>
 */
final class NoiseHandshake implements HandshakeState {
  private final boolean initiator;
  private final byte[] ephemeral;
  private byte[] remoteEphemeral = {};
  private SymmetricState state;

  NoiseHandshake(boolean initiator, byte[] prologue, byte[] clusterKey, byte[] ephemeral) {
    this.initiator = initiator;
    this.ephemeral = ephemeral;
    state = SymmetricState.start().mixHash(prologue).mixKeyAndHash(clusterKey);
  }

  @Override
  public byte[] write(byte[] payload) throws MalformedException {
    byte[] publicKey = CryptoPrimitives.publicKey(ephemeral);
    SymmetricState next = state.mixHash(publicKey).mixKey(publicKey);
    if (!initiator) {
      next = next.mixKey(CryptoPrimitives.agree(ephemeral, remoteEphemeral));
    }
    byte[] ciphertext = next.encrypt(payload);
    state = next.mixHash(ciphertext);
    return new WireWriter(publicKey.length + ciphertext.length)
        .bytes(publicKey)
        .bytes(ciphertext)
        .array();
  }

  @Override
  public byte[] read(byte[] message) throws MalformedException {
    WireReader in = new WireReader(message);
    byte[] publicKey = in.bytes(CryptoPrimitives.KEY_BYTES);
    byte[] ciphertext = in.bytes(in.remaining());
    SymmetricState next = state.mixHash(publicKey).mixKey(publicKey);
    if (initiator) {
      next = next.mixKey(CryptoPrimitives.agree(ephemeral, publicKey));
    }
    byte[] payload = next.decrypt(ciphertext);
    state = next.mixHash(ciphertext);
    remoteEphemeral = publicKey;
    return payload;
  }

  @Override
  public PacketProtection protection() {
    byte[][] keys = state.split();
    return new AeadProtection(keys[initiator ? 0 : 1], keys[initiator ? 1 : 0]);
  }

  byte[] handshakeHash() {
    return state.hash();
  }
}
