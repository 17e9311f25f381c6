package dev.tactus.protocol.session;

import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/**
 * The long-lived keys of one handshake, and of its session.
 *
 * @param own this node's identity, if it has one
 * @param theirs then the peer's public key, once it is known
 */
public record HandshakeKeys(
    byte @Nullable [] clusterKey, @Nullable StaticKey own, byte @Nullable [] theirs) {
  private static final HandshakeKeys NONE = new HandshakeKeys(null, null, null);

  /** Returns those of a node without an identity. */
  public static HandshakeKeys of(byte @Nullable [] clusterKey) {
    return clusterKey == null ? NONE : new HandshakeKeys(clusterKey, null, null);
  }

  public boolean isSameAs(HandshakeKeys other) {
    return MessageDigest.isEqual(clusterKey, other.clusterKey)
        && MessageDigest.isEqual(ownPublicKey(), other.ownPublicKey())
        && MessageDigest.isEqual(theirs, other.theirs);
  }

  Hello.Security security() {
    return Hello.Security.of(clusterKey != null, own != null);
  }

  private byte @Nullable [] ownPublicKey() {
    return own == null ? null : own.publicKey();
  }
}
