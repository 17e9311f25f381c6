package dev.tactus.protocol;

import dev.tactus.protocol.session.StaticKey;
import java.util.HexFormat;
import java.util.Set;

/** What a node's user needs to know of X25519's public keys. */
public final class PublicKeys {
  /** Every encoding, without the top bit, of a point that makes each shared secret zero. */
  static final Set<String> OF_SMALL_ORDER =
      Set.of(
          "00".repeat(32),
          "01" + "00".repeat(31),
          "e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800",
          "5f9c95bca3508c24b1d0b1559c83ef5b04445cc4581c8e86d8224eddd09f1157",
          "ec" + "ff".repeat(30) + "7f",
          "ed" + "ff".repeat(30) + "7f",
          "ee" + "ff".repeat(30) + "7f");

  private PublicKeys() {}

  public static byte[] of(byte[] privateKey) {
    return StaticKey.of(privateKey).publicKey();
  }

  /** Whether a key agreement can use it: it has the right length, and is not of small order. */
  public static boolean isUsable(byte[] publicKey) {
    if (publicKey.length != Endpoint.KEY_BYTES) {
      return false;
    }
    byte[] point = publicKey.clone();
    point[point.length - 1] &= 0x7f;
    return !OF_SMALL_ORDER.contains(HexFormat.of().formatHex(point));
  }
}
