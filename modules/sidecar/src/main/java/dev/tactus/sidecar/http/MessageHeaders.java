package dev.tactus.sidecar.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.SendOptions;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * A message's headers in HTTP: a field {@code Tactus-Header-NAME} for each, with the value in
 * percent-encoded UTF-8, or else an object in JSON.
 */
final class MessageHeaders {
  private static final String PREFIX = "Tactus-Header-";

  private MessageHeaders() {}

  /** Returns those of a request, sorted by name. */
  static Map<String, String> of(Request request) {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (Map.Entry<String, String> field : request.headers()) {
      String name = field.getKey();
      if (name.regionMatches(true, 0, PREFIX, 0, PREFIX.length())
          && headers.put(name.substring(PREFIX.length()), decode(name, field.getValue())) != null) {
        throw Problem.badRequest("the header " + name + " is given twice");
      }
    }
    return headers;
  }

  /** Returns those of an entry of a batch, which is described as {@code where}. */
  static Map<String, String> of(JsonNode entry, String where) {
    JsonNode given = entry.path("headers");
    if (!given.isMissingNode()
        && !(given.isObject() && given.valueStream().allMatch(JsonNode::isTextual))) {
      throw Problem.badRequest("the headers of " + where + " must be an object of strings");
    }
    Map<String, String> headers = new LinkedHashMap<>();
    given.forEachEntry((name, value) -> headers.put(name, value.textValue()));
    return headers;
  }

  static SendOptions addTo(SendOptions options, Map<String, String> headers) {
    SendOptions all = options;
    for (Map.Entry<String, String> header : headers.entrySet()) {
      all = all.withHeader(header.getKey(), header.getValue());
    }
    return all;
  }

  static Response addTo(Response response, Map<String, String> headers) {
    Response all = response;
    for (Map.Entry<String, String> header : headers.entrySet()) {
      all = all.with(PREFIX + header.getKey(), encode(header.getValue()));
    }
    return all;
  }

  static void addTo(ObjectNode entry, Map<String, String> headers) {
    headers.forEach(entry.putObject("headers")::put);
  }

  /** Leaves visible ASCII and inner spaces as they are, so most values need no decoding. */
  private static String encode(String value) {
    byte[] utf8 = value.getBytes(StandardCharsets.UTF_8);
    StringBuilder text = new StringBuilder(utf8.length);
    for (int i = 0; i < utf8.length; i++) {
      byte next = utf8[i];
      boolean inner = i > 0 && i < utf8.length - 1;
      if ((next > ' ' && next <= '~' && next != '%') || (next == ' ' && inner)) {
        text.append((char) next);
      } else {
        text.append('%').append(HexFormat.of().withUpperCase().toHexDigits(next));
      }
    }
    return text.toString();
  }

  private static String decode(String field, String value) {
    try {
      return RequestTarget.decode(value, "the header " + field);
    } catch (IllegalArgumentException e) {
      throw Problem.badRequest(
          "the header " + field + " has a broken escape; write a percent sign as %25");
    }
  }
}
