package dev.tactus.protocol.api;

import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * The rules for a message's headers. They are kept in unmodifiable maps that ignore the letter case
 * of names, as HTTP does.
 */
public final class Headers {
  public static final int MAX_COUNT = 64;
  public static final int MAX_NAME_BYTES = 128;

  /** For all names and values together, in UTF-8. */
  public static final int MAX_BYTES = 8192;

  /** RFC 9110's token. */
  private static final Pattern NAME =
      Pattern.compile("[A-Za-z0-9!#$%&'*+.^_`|~-]{1," + MAX_NAME_BYTES + "}");

  private Headers() {}

  /**
   * Returns these headers with one more, in place of any of that name.
   *
   * @throws IllegalArgumentException if that breaks a rule
   */
  public static Map<String, String> with(Map<String, String> headers, String name, String value) {
    Map<String, String> more = new LinkedHashMap<>(headers);
    more.keySet().removeIf(checkName(name)::equalsIgnoreCase);
    more.put(name, value);
    return of(more);
  }

  /**
   * Returns a checked copy.
   *
   * @throws IllegalArgumentException if they break a rule
   */
  public static Map<String, String> of(Map<String, String> headers) {
    if (headers.isEmpty()) {
      return Map.of();
    }
    if (headers.size() > MAX_COUNT) {
      throw new IllegalArgumentException("a message may have at most " + MAX_COUNT + " headers");
    }
    Map<String, String> copy = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    long bytes = 0;
    for (Map.Entry<String, String> header : headers.entrySet()) {
      String name = checkName(header.getKey());
      bytes += name.length() + utf8Length(name, header.getValue());
      if (copy.put(name, header.getValue()) != null) {
        throw new IllegalArgumentException("the header '" + name + "' is given twice");
      }
    }
    if (bytes > MAX_BYTES) {
      throw new IllegalArgumentException(
          "the headers have " + bytes + " bytes of UTF-8, and the limit is " + MAX_BYTES);
    }
    return Collections.unmodifiableMap(copy);
  }

  private static String checkName(String name) {
    if (!NAME.matcher(name).matches()) {
      String shown = name.length() > 40 ? name.substring(0, 40) + "..." : name;
      throw new IllegalArgumentException(
          "the header name '%s' must be 1 to %d ASCII letters, digits or signs such as - _ and ."
              .formatted(Names.printable(shown), MAX_NAME_BYTES));
    }
    return name;
  }

  private static int utf8Length(String name, String value) {
    if (value.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
      throw new IllegalArgumentException(
          "the header '" + name + "' holds half of a surrogate pair");
    }
    return value.getBytes(StandardCharsets.UTF_8).length;
  }
}
