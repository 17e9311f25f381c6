package dev.tactus.chaos.api;

import com.sun.net.httpserver.Headers;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Rejects requests without the token. It also rejects browsers, since any web page could otherwise
 * call the API.
 */
final class ApiAccessControl {
  private final @Nullable String token;

  ApiAccessControl(@Nullable String token) {
    this.token = token;
  }

  Optional<ApiResponse> rejection(Headers headers) {
    // A page's script may change its user agent, but not the other two.
    if (Objects.toString(headers.getFirst("User-Agent"), "").startsWith("Mozilla/")
        || headers.containsKey("Origin")
        || headers.containsKey("Sec-Fetch-Site")) {
      return Optional.of(ApiResponse.text(403, "User agent not allowed\n"));
    }
    byte[] credential = credential(Objects.toString(headers.getFirst("Authorization"), ""));
    if (token != null
        && !MessageDigest.isEqual(credential, token.getBytes(StandardCharsets.UTF_8))) {
      ApiException error = new ApiException(401, "send the token as 'Authorization: Bearer TOKEN'");
      return Optional.of(ApiResponse.json(401, ApiResponse.error(error)));
    }
    return Optional.empty();
  }

  /** Takes a bearer token, or a basic password for clients that can only be given a URL. */
  private static byte[] credential(String authorization) {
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
