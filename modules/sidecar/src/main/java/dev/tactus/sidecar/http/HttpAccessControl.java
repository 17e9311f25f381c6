package dev.tactus.sidecar.http;

import dev.tactus.sidecar.core.Credentials;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Keeps out clients without the token, and web pages of other origins. */
final class HttpAccessControl {
  private static final Pattern BEARER = Pattern.compile("(?i)Bearer +(\\S+)");
  private static final Pattern AUTHORITY = Pattern.compile("(?i)https?://([^/?#]+).*");
  private static final Pattern PORT = Pattern.compile(":\\d*$");

  private HttpAccessControl() {}

  static void check(HttpHeaders headers, Credentials credentials) {
    String host = headers.get("Host", "");
    // A page can point its own host name at loopback, and is then of the same origin. It still
    // has no token, so with one any name will do. No browser leaves Host out, as HTTP/1.0 may.
    if (!credentials.hasToken() && headers.contains("Host") && !isLoopback(host)) {
      throw new Problem(
          403,
          "foreign-host",
          "without a token, Host must be localhost or a loopback address, but is '" + host + "'");
    }
    String site = headers.get("Sec-Fetch-Site", "none");
    if (!(site.equals("none") || site.equals("same-origin"))
        || isForeign(headers.get("Origin"), host)
        || isForeign(headers.get("Referer"), host)) {
      throw new Problem(403, "foreign-origin", "web pages of other origins may not use this API");
    }
    Matcher bearer = BEARER.matcher(headers.get("Authorization", ""));
    byte[] token = bearer.matches() ? bearer.group(1).getBytes(StandardCharsets.ISO_8859_1) : null;
    if (!credentials.admits(token)) {
      throw new Problem(
          401,
          "unauthorized",
          token == null
              ? "give the token, as 'Authorization: Bearer TOKEN'"
              : "the token is wrong");
    }
  }

  private static boolean isForeign(@Nullable String url, String host) {
    if (url == null) {
      return false;
    }
    Matcher authority = AUTHORITY.matcher(url);
    return !authority.matches() || !authority.group(1).equalsIgnoreCase(host);
  }

  private static boolean isLoopback(String host) {
    String name = PORT.matcher(host).replaceFirst("").toLowerCase(Locale.ROOT);
    InetAddress literal = NetUtil.createInetAddressFromIpAddressString(name);
    return literal == null ? name.equals("localhost") : literal.isLoopbackAddress();
  }
}
