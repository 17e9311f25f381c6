package dev.tactus.protocol.session;

import dev.tactus.protocol.session.NoisePattern.Token;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Objects;

/** Noise's HandshakeState (sections 5.3 and 9.2), for the patterns of {@link NoisePattern}. */
final class NoiseHandshake implements HandshakeState {
  private static final byte[] NO_KEY = {};

  private final NoisePattern pattern;
  private final boolean initiator;
  private final byte[] ephemeral;
  private HandshakeKeys keys;
  private byte[] remoteEphemeral = NO_KEY;
  private SymmetricState state;

  /** A responder's keys lack the peer's, which the first message brings. */
  NoiseHandshake(
      NoisePattern pattern,
      boolean initiator,
      byte[] prologue,
      HandshakeKeys keys,
      byte[] ephemeral) {
    this.pattern = pattern;
    this.initiator = initiator;
    this.keys = keys;
    this.ephemeral = ephemeral;
    state = SymmetricState.start(pattern.protocolName()).mixHash(prologue);
    if (pattern.knownResponder()) {
      state = state.mixHash(initiator ? remoteStatic() : localStatic().publicKey());
    }
  }

  @Override
  public byte[] write(byte[] payload) throws MalformedException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    SymmetricState next = state;
    for (Token token : tokens(initiator)) {
      switch (token) {
        case E -> {
          byte[] publicKey = CryptoPrimitives.publicKey(ephemeral);
          out.writeBytes(publicKey);
          next = mixEphemeral(next, publicKey);
        }
        case S -> {
          byte[] ciphertext = next.encrypt(localStatic().publicKey());
          out.writeBytes(ciphertext);
          next = next.mixHash(ciphertext);
        }
        default -> next = mixSecret(next, token, remoteEphemeral, remoteStatic());
      }
    }
    byte[] ciphertext = next.encrypt(payload);
    out.writeBytes(ciphertext);
    state = next.mixHash(ciphertext);
    return out.toByteArray();
  }

  @Override
  public byte[] read(byte[] message) throws MalformedException {
    WireReader in = new WireReader(message);
    SymmetricState next = state;
    byte[] theirEphemeral = remoteEphemeral;
    byte[] theirStatic = remoteStatic();
    for (Token token : tokens(!initiator)) {
      switch (token) {
        case E -> {
          theirEphemeral = in.bytes(CryptoPrimitives.KEY_BYTES);
          next = mixEphemeral(next, theirEphemeral);
        }
        case S -> {
          byte[] ciphertext = in.bytes(CryptoPrimitives.KEY_BYTES + CipherKey.TAG_BYTES);
          theirStatic = next.decrypt(ciphertext);
          next = next.mixHash(ciphertext);
        }
        default -> next = mixSecret(next, token, theirEphemeral, theirStatic);
      }
    }
    byte[] ciphertext = in.bytes(in.remaining());
    byte[] payload = next.decrypt(ciphertext);
    state = next.mixHash(ciphertext);
    remoteEphemeral = theirEphemeral;
    if (theirStatic.length > 0) {
      keys = new HandshakeKeys(keys.clusterKey(), keys.own(), theirStatic);
    }
    return payload;
  }

  @Override
  public PacketProtection protection() {
    byte[][] split = state.split();
    return new AeadProtection(split[initiator ? 0 : 1], split[initiator ? 1 : 0]);
  }

  @Override
  public HandshakeKeys keys() {
    return keys;
  }

  /** Sets the key for a {@code psk} token that is still to come. */
  void setClusterKey(byte[] key) {
    keys = new HandshakeKeys(key, keys.own(), keys.theirs());
  }

  byte[] handshakeHash() {
    return state.hash();
  }

  private List<Token> tokens(boolean fromInitiator) {
    return fromInitiator ? pattern.first() : pattern.second();
  }

  private SymmetricState mixEphemeral(SymmetricState before, byte[] publicKey) {
    SymmetricState hashed = before.mixHash(publicKey);
    return pattern.hasPsk() ? hashed.mixKey(publicKey) : hashed;
  }

  /** Processes a token that puts nothing into the message. */
  private SymmetricState mixSecret(
      SymmetricState before, Token token, byte[] theirEphemeral, byte[] theirStatic)
      throws MalformedException {
    if (token == Token.PSK) {
      return before.mixKeyAndHash(Objects.requireNonNull(keys.clusterKey()));
    }
    boolean initiatorStatic = token == Token.SE || token == Token.SS;
    boolean responderStatic = token == Token.ES || token == Token.SS;
    boolean ownStatic = initiator ? initiatorStatic : responderStatic;
    boolean peerStatic = initiator ? responderStatic : initiatorStatic;
    return before.mixKey(
        CryptoPrimitives.agree(
            ownStatic ? localStatic().privateKey() : ephemeral,
            peerStatic ? theirStatic : theirEphemeral));
  }

  private StaticKey localStatic() {
    return Objects.requireNonNull(keys.own(), "this pattern needs an identity");
  }

  private byte[] remoteStatic() {
    return Objects.requireNonNullElse(keys.theirs(), NO_KEY);
  }
}
