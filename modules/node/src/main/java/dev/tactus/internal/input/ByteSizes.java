package dev.tactus.internal.input;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes sizes, such as 65536, 500kB or 16MiB. */
public final class ByteSizes {
  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,15}(?:\\.\\d{1,12})?) ?(?:([kmgt])(i?))?b?");
  private static final BigDecimal LARGEST = BigDecimal.valueOf(1L << 60);

  private ByteSizes() {}

  /** Writes a size so that {@link #parse} reads it back exactly. */
  public static String format(long bytes) {
    int power = Math.min(4, (Long.toString(Math.max(0, bytes)).length() - 1) / 3);
    String number = BigDecimal.valueOf(bytes, 3 * power).stripTrailingZeros().toPlainString();
    return number + List.of("B", "kB", "MB", "GB", "TB").get(power);
  }

  public static long parse(String name, String text) {
    Matcher size = SIZE.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (size.matches()) {
      int power = size.group(2) == null ? 0 : "kmgt".indexOf(size.group(2)) + 1;
      BigDecimal unit = BigDecimal.valueOf("i".equals(size.group(3)) ? 1024 : 1000).pow(power);
      BigDecimal bytes = new BigDecimal(size.group(1)).multiply(unit);
      if (bytes.compareTo(LARGEST) <= 0 && (power > 0 || bytes.scale() == 0)) {
        return bytes.longValue();
      }
    }
    throw new IllegalArgumentException(
        name + " must be a size such as 65536, 500kB or 16MiB, but is '" + text + "'");
  }
}
