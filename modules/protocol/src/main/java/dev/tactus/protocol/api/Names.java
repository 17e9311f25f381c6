package dev.tactus.protocol.api;

import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** The rule for the names of nodes and channels. */
public final class Names {
  public static final int MAX_BYTES = 128;

  private Names() {}

  /**
   * Returns the name if it is 1 to 128 bytes of UTF-8 without /, +, # or control characters.
   *
   * @param kind what is named, such as "channel", for the error
   * @throws IllegalArgumentException if it is not
   */
  public static String check(String kind, String name) {
    String fault = fault(name);
    if (fault != null) {
      String shown = name.length() > 40 ? name.substring(0, 40) + "..." : name;
      throw new IllegalArgumentException(kind + " name '" + printable(shown) + "' " + fault);
    }
    return name;
  }

  public static boolean isValid(String name) {
    return fault(name) == null;
  }

  /** Replaces control characters, so that a peer's text stays on one line of a log. */
  public static String printable(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
  }

  private static @Nullable String fault(String name) {
    int bytes = name.getBytes(StandardCharsets.UTF_8).length;
    if (bytes == 0 || bytes > MAX_BYTES) {
      return "has " + bytes + " bytes of UTF-8; use 1 to " + MAX_BYTES;
    }
    if (name.codePoints().anyMatch(Names::isForbidden)) {
      return "may not hold /, +, #, control characters or broken Unicode";
    }
    return null;
  }

  private static boolean isForbidden(int c) {
    return c == '/'
        || c == '+'
        || c == '#'
        || Character.isISOControl(c)
        || Character.getType(c) == Character.SURROGATE;
  }
}
