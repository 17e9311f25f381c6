package dev.tactus.chaos.api;

import com.sun.net.httpserver.Headers;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps out browsers, since any page could otherwise drive the API, and those without the token.
 */
final class Guard {
  private final @Nullable String token;

  Guard(@Nullable String token) {
    this.token = token;
  }

  Optional<Reply> refusal(Headers headers) {
    // A page's script may change its user agent, but not the other two.
    if (Objects.toString(headers.getFirst("User-Agent"), "").startsWith("Mozilla/")
        || headers.containsKey("Origin")
        || headers.containsKey("Sec-Fetch-Site")) {
      return Optional.of(Reply.text(403, "User agent not allowed\n"));
    }
    byte[] offered = offered(Objects.toString(headers.getFirst("Authorization"), ""));
    if (token != null && !MessageDigest.isEqual(offered, token.getBytes(StandardCharsets.UTF_8))) {
      ApiException error = new ApiException(401, "send the token as 'Authorization: Bearer TOKEN'");
      return Optional.of(Reply.json(401, Reply.error(error)));
    }
    return Optional.empty();
  }

  /** Takes a bearer token, or a basic password for clients that can only be given a URL. */
  private static byte[] offered(String authorization) {
    String value = authorization.substring(authorization.indexOf(' ') + 1).strip();
    if (authorization.regionMatches(true, 0, "Basic ", 0, 6)) {
      try {
        String pair = new String(Base64.getDecoder().decode(value), StandardCharsets.UTF_8);
        value = pair.substring(pair.indexOf(':') + 1);
      } catch (IllegalArgumentException malformed) {
        value = "";
      }
    }
    return value.getBytes(StandardCharsets.UTF_8);
  }
}
