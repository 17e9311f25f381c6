package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.MalformedException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.spec.NamedParameterSpec;
import java.security.spec.XECPrivateKeySpec;
import java.security.spec.XECPublicKeySpec;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The JDK's SHA-256, HMAC and X25519, in the shape that Noise asks for (sections 4 and 12). */
final class CryptoPrimitives {
  static final int KEY_BYTES = 32;

  private static final byte[] BASE_POINT = Arrays.copyOf(new byte[] {9}, KEY_BYTES);

  private CryptoPrimitives() {}

  static byte[] hash(byte[] first, byte[] second) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      digest.update(first);
      return digest.digest(second);
    } catch (GeneralSecurityException e) {
      throw unavailable(e);
    }
  }

  static byte[] hmac(byte[] key, byte[]... parts) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, "HmacSHA256"));
      for (byte[] part : parts) {
        mac.update(part);
      }
      return mac.doFinal();
    } catch (GeneralSecurityException e) {
      throw unavailable(e);
    }
  }

  static byte[][] hkdf(byte[] chainingKey, byte[] material, int outputs) {
    byte[] key = hmac(chainingKey, material);
    byte[][] result = new byte[outputs][];
    byte[] previous = {};
    for (int i = 0; i < outputs; i++) {
      previous = hmac(key, previous, new byte[] {(byte) (i + 1)});
      result[i] = previous;
    }
    return result;
  }

  static byte[] publicKey(byte[] privateKey) {
    try {
      return agree(privateKey, BASE_POINT);
    } catch (MalformedException e) {
      throw unavailable(e);
    }
  }

  static byte[] agree(byte[] privateKey, byte[] publicKey) throws MalformedException {
    try {
      KeyFactory keys = KeyFactory.getInstance("X25519");
      KeyAgreement agreement = KeyAgreement.getInstance("X25519");
      NamedParameterSpec curve = NamedParameterSpec.X25519;
      agreement.init(keys.generatePrivate(new XECPrivateKeySpec(curve, privateKey)));
      agreement.doPhase(keys.generatePublic(new XECPublicKeySpec(curve, point(publicKey))), true);
      return agreement.generateSecret();
    } catch (InvalidKeyException e) {
      throw new MalformedException("a public key of small order");
    } catch (GeneralSecurityException e) {
      throw unavailable(e);
    }
  }

  static byte[] randomKey(RandomGenerator random) {
    byte[] key = new byte[KEY_BYTES];
    random.nextBytes(key);
    return key;
  }

  static IllegalStateException unavailable(Exception cause) {
    return new IllegalStateException("this JDK lacks X25519, AES-GCM or SHA-256", cause);
  }

  /** A point is little-endian, and its top bit is ignored (RFC 7748, section 5). */
  private static BigInteger point(byte[] encoded) {
    byte[] bigEndian = new byte[KEY_BYTES];
    for (int i = 0; i < KEY_BYTES; i++) {
      bigEndian[i] = encoded[KEY_BYTES - 1 - i];
    }
    bigEndian[0] &= 0x7f;
    return new BigInteger(bigEndian);
  }
}
