package dev.tactus.sidecar.http;

import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Netty's HTTP codec with our limits, and the rules of RFC 9112 that it leaves to its user. */
final class HttpFraming {
  private static final int MAX_LINE_BYTES = 4096;
  private static final int MAX_HEADER_BYTES = 16_384;
  private static final Pattern WHOLE_URL = Pattern.compile("(?i)https?://([^/?#]+)(/.*)");

  private HttpFraming() {}

  static HttpServerCodec codec() {
    return new HttpServerCodec(
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_LINE_BYTES)
            .setMaxHeaderSize(MAX_HEADER_BYTES)
            .setMaxChunkSize(1 << 16));
  }

  /** Refuses a body that Netty would misread, and reduces a whole URL to a host and a path. */
  static void check(HttpRequest head) {
    String codings = String.join(", ", head.headers().getAll("Transfer-Encoding"));
    if (!codings.isEmpty() && !codings.equalsIgnoreCase("chunked")) {
      throw Problem.badRequest("Transfer-Encoding can only be chunked, but is '" + codings + "'");
    }
    Matcher url = WHOLE_URL.matcher(head.uri());
    if (url.matches()) {
      head.setUri(url.group(2)).headers().set("Host", url.group(1));
    }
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
}
