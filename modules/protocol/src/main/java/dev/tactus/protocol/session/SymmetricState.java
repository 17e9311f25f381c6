package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.MalformedException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * Noise's SymmetricState (section 5.2), as a value, so that a forged message leaves no trace.
 *
 * <p>In our patterns all that is encrypted follows a fresh {@code MixKey}, so its nonce is always
 * 0.
 */
record SymmetricState(byte[] chainingKey, byte[] hash, byte[] key) {
  private static final int HASH_BYTES = 32;

  /** None of our protocols' names is longer than a hash, so each is padded, and not hashed. */
  static SymmetricState start(String protocol) {
    byte[] name = Arrays.copyOf(protocol.getBytes(StandardCharsets.US_ASCII), HASH_BYTES);
    return new SymmetricState(name, name, new byte[0]);
  }

  SymmetricState mixHash(byte[] data) {
    return new SymmetricState(chainingKey, CryptoPrimitives.hash(hash, data), key);
  }

  SymmetricState mixKey(byte[] material) {
    byte[][] derived = CryptoPrimitives.hkdf(chainingKey, material, 2);
    return new SymmetricState(derived[0], hash, derived[1]);
  }

  SymmetricState mixKeyAndHash(byte[] material) {
    byte[][] derived = CryptoPrimitives.hkdf(chainingKey, material, 3);
    return new SymmetricState(derived[0], hash, derived[2]).mixHash(derived[1]);
  }

  byte[] encrypt(byte[] plaintext) {
    byte[] bytes = afterHash(plaintext);
    int end = new CipherKey(key).encrypt(0, bytes, hash.length, hash.length + plaintext.length);
    return Arrays.copyOfRange(bytes, hash.length, end);
  }

  byte[] decrypt(byte[] ciphertext) throws MalformedException {
    byte[] bytes = afterHash(ciphertext);
    int end = new CipherKey(key).decrypt(0, bytes, hash.length, hash.length + ciphertext.length);
    return Arrays.copyOfRange(bytes, hash.length, end);
  }

  /** Returns the initiator's sending key, then the responder's. */
  byte[][] split() {
    return CryptoPrimitives.hkdf(chainingKey, new byte[0], 2);
  }

  private byte[] afterHash(byte[] text) {
    byte[] bytes = Arrays.copyOf(hash, hash.length + text.length + CipherKey.TAG_BYTES);
    System.arraycopy(text, 0, bytes, hash.length, text.length);
    return bytes;
  }
}
