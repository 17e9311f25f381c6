package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.MalformedException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** One AES-GCM key, used in place and with explicit nonces (Noise, sections 11.4 and 12.4). */
final class CipherKey {
  static final int TAG_BYTES = 16;

  private static final int NONCE_BYTES = 12;

  /** 2^64 − 1, which Noise reserves for rekeying. */
  private static final long REKEY_NONCE = -1;

  private final SecretKeySpec key;
  private @Nullable Cipher cipher;
  private final ByteBuffer nonceBytes = ByteBuffer.allocate(NONCE_BYTES);

  CipherKey(byte[] key) {
    this.key = new SecretKeySpec(key, "AES");
  }

  /** Frees the expanded key, which the next use makes anew. */
  void trim() {
    cipher = null;
  }

  /** Authenticates the bytes before {@code from}, encrypts the rest, and returns the new length. */
  int encrypt(long nonce, byte[] bytes, int from, int length) {
    try {
      return run(Cipher.ENCRYPT_MODE, nonce, bytes, from, length);
    } catch (GeneralSecurityException e) {
      throw CryptoPrimitives.unavailable(e);
    }
  }

  /** Undoes {@link #encrypt}, and returns the new length. */
  int decrypt(long nonce, byte[] bytes, int from, int length) throws MalformedException {
    if (length - from < TAG_BYTES) {
      throw new MalformedException("no room for a tag");
    }
    try {
      return run(Cipher.DECRYPT_MODE, nonce, bytes, from, length);
    } catch (AEADBadTagException e) {
      throw new MalformedException("a wrong tag");
    } catch (GeneralSecurityException e) {
      throw CryptoPrimitives.unavailable(e);
    }
  }

  /** Noise's REKEY (section 4.2). */
  CipherKey next() {
    byte[] zeros = new byte[CryptoPrimitives.KEY_BYTES + TAG_BYTES];
    encrypt(REKEY_NONCE, zeros, 0, CryptoPrimitives.KEY_BYTES);
    return new CipherKey(Arrays.copyOf(zeros, CryptoPrimitives.KEY_BYTES));
  }

  /** Returns the first key of another path, which follows from the first of the handshake's. */
  CipherKey ofPath(int id) {
    byte[] label = "tactus path".getBytes(StandardCharsets.US_ASCII);
    return new CipherKey(CryptoPrimitives.hmac(key.getEncoded(), label, new byte[] {(byte) id}));
  }

  private int run(int mode, long nonce, byte[] bytes, int from, int length)
      throws GeneralSecurityException {
    if (cipher == null) {
      cipher = Cipher.getInstance("AES/GCM/NoPadding");
    }
    nonceBytes.putLong(NONCE_BYTES - Long.BYTES, nonce);
    cipher.init(mode, key, new GCMParameterSpec(TAG_BYTES * Byte.SIZE, nonceBytes.array()));
    cipher.updateAAD(bytes, 0, from);
    return from + cipher.doFinal(bytes, from, length - from, bytes, from);
  }
}
