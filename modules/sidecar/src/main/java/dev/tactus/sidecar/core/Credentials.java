package dev.tactus.sidecar.core;

import io.netty.handler.ssl.SslContext;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** The token that clients must present, and the server's TLS identity. */
public final class Credentials {
  public static final Credentials NONE = new Credentials(null, null);

  private final byte @Nullable [] tokenDigest;
  private final @Nullable SslContext tls;

  public Credentials(@Nullable String token, @Nullable SslContext tls) {
    this.tokenDigest = token == null ? null : Sha256.of(token.getBytes(StandardCharsets.UTF_8));
    this.tls = tls;
  }

  public boolean hasToken() {
    return tokenDigest != null;
  }

  /** Compares digests, so that the time taken shows neither the token's bytes nor its length. */
  public boolean admits(byte @Nullable [] presented) {
    return tokenDigest == null
        || (presented != null && MessageDigest.isEqual(tokenDigest, Sha256.of(presented)));
  }

  public @Nullable SslContext tls() {
    return tls;
  }
}
