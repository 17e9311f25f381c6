package dev.tactus.protocol.session;

/** A node's own X25519 key pair. */
public record StaticKey(byte[] privateKey, byte[] publicKey) {
  public static StaticKey of(byte[] privateKey) {
    return new StaticKey(privateKey.clone(), CryptoPrimitives.publicKey(privateKey));
  }
}
