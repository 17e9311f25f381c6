package dev.tactus.faults.measurements.tools;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds IP addresses in text, which tell a host in any language. */
final class IpAddresses {
  static final Pattern ADDRESS =
      Pattern.compile(
          "(?<![\\d.])\\d{1,3}(?:\\.\\d{1,3}){3}(?!\\d|\\.\\w)"
              + "|(?<![\\w:])(?!\\d\\d?:\\d\\d:\\d\\d(?!:[\\w:]))(?:\\p{XDigit}{0,4}:){2,7}\\p{XDigit}{1,4}(?!\\w|\\.\\d)");

  private IpAddresses() {}

  /** Returns the first address, or nothing. */
  static String first(String text) {
    Matcher address = ADDRESS.matcher(text);
    return address.find() ? address.group().toLowerCase(Locale.ROOT) : "";
  }

  /** Refuses a reply from another host than the one that answered before in its run, if any. */
  static void requireSame(StampedLine reply, String before, String address) {
    if (!before.isEmpty() && !before.equals(address)) {
      throw reply
          .source()
          .error(
              "replies come from several hosts, '%s' and '%s'; ping one host, into a file of its own"
                  .formatted(before, address));
    }
  }

  /** Returns the last address, or nothing. */
  static String last(String text) {
    String last = "";
    for (Matcher address = ADDRESS.matcher(text); address.find(); ) {
      last = address.group();
    }
    return last.toLowerCase(Locale.ROOT);
  }
}
