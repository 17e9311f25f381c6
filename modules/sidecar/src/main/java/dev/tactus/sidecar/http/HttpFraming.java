package dev.tactus.sidecar.http;

import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Netty's HTTP codec with our limits, and the rules of RFC 9112 that it leaves to its user. */
final class HttpFraming {
  private static final int MAX_LINE_BYTES = 8192;

  /** A message's headers take up to 26 kB when each byte is escaped, and a token 4 kB. */
  private static final int MAX_HEADER_BYTES = 32_768;

  private static final Pattern WHOLE_URL = Pattern.compile("(?i)https?://([^/?#]+)/?(.*)");

  /** RFC 3986's host and port. */
  private static final Pattern HOST =
      Pattern.compile("(\\[[\\w:.%~-]+]|[\\w.~%!$&'()*+,;=-]*)(:\\d*)?");

  private static final Pattern ENDS_IN_CHUNKED = Pattern.compile("(?i).*,[ \\t]*chunked");
  private static final Set<String> METHODS =
      Set.of("GET", "HEAD", "POST", "PUT", "DELETE", "CONNECT", "OPTIONS", "TRACE", "PATCH");

  private HttpFraming() {}

  static HttpServerCodec codec() {
    return new HttpServerCodec(
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_LINE_BYTES)
            .setMaxHeaderSize(MAX_HEADER_BYTES)
            .setMaxChunkSize(1 << 16));
  }

  /** Refuses a head that breaks a rule, and reduces a whole URL to a host and a path. */
  static void check(HttpRequest head) {
    HttpVersion version = head.protocolVersion();
    if (version.majorVersion() != 1) {
      throw new Problem(505, "wrong-version", "use HTTP/1.1, not " + version);
    }
    checkHost(head);
    checkTransferEncoding(head);
    if (!METHODS.contains(head.method().name())) {
      throw new Problem(501, "not-implemented", "the method " + head.method() + " is unknown");
    }
    Matcher url = WHOLE_URL.matcher(head.uri());
    if (url.matches()) {
      head.setUri("/" + url.group(2)).headers().set("Host", url.group(1));
      checkHost(head);
    }
  }

  /** Whether its client predates chunks and interim responses. */
  static boolean isHttp10(HttpRequest head) {
    return head.protocolVersion().minorVersion() == 0;
  }

  /** Explains why the codec could not read a request. */
  static Problem malformed(Throwable cause) {
    if (cause instanceof TooLongHttpLineException) {
      return new Problem(414, "too-large", "the URL is over " + MAX_LINE_BYTES + " bytes");
    }
    if (cause instanceof TooLongHttpHeaderException) {
      return new Problem(431, "too-large", "the headers are over " + MAX_HEADER_BYTES + " bytes");
    }
    return Problem.badRequest("this is not HTTP/1.1: " + cause.getMessage());
  }

  private static void checkHost(HttpRequest head) {
    List<String> hosts = head.headers().getAll("Host");
    if (hosts.size() > 1 || (hosts.isEmpty() && !isHttp10(head))) {
      throw Problem.badRequest("a request needs one Host header, and this has " + hosts.size());
    }
    if (!hosts.isEmpty() && !HOST.matcher(hosts.get(0)).matches()) {
      throw Problem.badRequest("the host must be HOST or HOST:PORT, but is '" + hosts.get(0) + "'");
    }
  }

  /** Netty would take a body in another coding for the message. */
  private static void checkTransferEncoding(HttpRequest head) {
    List<String> fields = head.headers().getAll("Transfer-Encoding");
    String codings = String.join(", ", fields);
    if (!fields.isEmpty() && !codings.equalsIgnoreCase("chunked")) {
      String detail = "Transfer-Encoding can only be chunked, but is '" + codings + "'";
      throw ENDS_IN_CHUNKED.matcher(codings).matches()
          ? new Problem(501, "not-implemented", detail)
          : Problem.badRequest(detail);
    }
  }
}
