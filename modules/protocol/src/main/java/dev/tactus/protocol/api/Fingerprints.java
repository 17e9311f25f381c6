package dev.tactus.protocol.api;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;

/** A key's fingerprint is the start of its SHA-256. It names the key, and does not reveal it. */
public final class Fingerprints {
  public static final int BYTES = 8;

  private Fingerprints() {}

  public static byte[] of(byte[] key) {
    try {
      return Arrays.copyOf(MessageDigest.getInstance("SHA-256").digest(key), BYTES);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JDK lacks SHA-256", e);
    }
  }

  public static String hex(byte[] key) {
    return HexFormat.of().formatHex(of(key));
  }
}
