package dev.tactus.sidecar.http;

import io.netty.handler.codec.http.QueryStringDecoder;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request's decoded path and query. */
record RequestTarget(List<String> segments, Map<String, List<String>> query) {
  static RequestTarget parse(String uri) {
    try {
      QueryStringDecoder parts = new QueryStringDecoder(uri, StandardCharsets.ISO_8859_1);
      Map<String, List<String>> query = new LinkedHashMap<>();
      parts
          .parameters()
          .forEach(
              (name, values) ->
                  query.put(
                      fromQuery(name), values.stream().map(RequestTarget::fromQuery).toList()));
      return new RequestTarget(
          Arrays.stream(parts.rawPath().split("/", -1))
              .map(segment -> decode(segment, "the path"))
              .toList(),
          query);
    } catch (IllegalArgumentException e) {
      throw Problem.badRequest("the URL has a broken escape; write a percent sign as %25");
    }
  }

  /** Writes a name so that it is safe in a header, and can be put back into a path as it is. */
  static String encode(String name) {
    return URLEncoder.encode(name, StandardCharsets.UTF_8).replace("+", "%20");
  }

  /** Returns the value of each {@code {name}}, or null if the path has another shape. */
  @Nullable Map<String, String> match(List<String> pattern) {
    if (pattern.size() != segments.size()) {
      return null;
    }
    Map<String, String> values = new HashMap<>();
    for (int i = 0; i < pattern.size(); i++) {
      String wanted = pattern.get(i);
      if (wanted.startsWith("{")) {
        values.put(wanted.substring(1, wanted.length() - 1), segments.get(i));
      } else if (!wanted.equals(segments.get(i))) {
        return null;
      }
    }
    return values;
  }

  /** Netty gives each byte as one character, so escaped and raw UTF-8 come out the same. */
  static String decode(String segment, String where) {
    String bytes = URLDecoder.decode(segment.replace("+", "%2B"), StandardCharsets.ISO_8859_1);
    return fromUtf8(bytes, segment, where);
  }

  private static String fromQuery(String bytes) {
    return fromUtf8(bytes, URLEncoder.encode(bytes, StandardCharsets.ISO_8859_1), "the query");
  }

  private static String fromUtf8(String bytes, String escaped, String where) {
    try {
      return StandardCharsets.UTF_8
          .newDecoder()
          .decode(ByteBuffer.wrap(bytes.getBytes(StandardCharsets.ISO_8859_1)))
          .toString();
    } catch (CharacterCodingException e) {
      throw Problem.badRequest(where + " is not UTF-8 at '" + escaped + "'");
    }
  }
}
